/** A counter with one label, which costs each event only a look-up in a map. */

/** Any further label is counted as `other`. */
export const MAX_LABELS = 64;

export class LabelledCounter {
  readonly sums = new Map<string, { value: number }>();

  /** The labels given here are shown from the start, so that their first increase is seen. */
  constructor(...labels: string[]) {
    for (const label of labels) this.add(label, 0);
  }

  add(label: string, amount = 1): void {
    const sum = this.sums.get(label);
    if (sum) sum.value += amount;
    else if (this.sums.size < MAX_LABELS || label === 'other') this.sums.set(label, { value: amount });
    else this.add('other', amount);
  }
}
