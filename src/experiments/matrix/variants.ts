/** Rows of the matrix that are variants of one attack: they differ only under the defenses that one is meant for. */
import type { AttackChoice, Choice } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';

export interface AttackRow {
  readonly label: string;
  readonly attack: AttackChoice;
  /** The label that all variants of this attack share: the plain attack's if it has a row, and else the first one's. */
  readonly group: string;
  /** Whether its cell under this defense would only repeat that of the row `group`. */
  repeatsUnder(defense: Choice): boolean;
}

export function attackRows(attacks: ReadonlyMap<string, AttackChoice>, registry: Registry): AttackRow[] {
  const rows = [...attacks].map(([label, attack]) => {
    const meantFor = registry.attack(attack)?.meantFor;
    const plain = meantFor ? { ...attack, name: meantFor.otherwise, options: {} } : attack;
    return { label, attack, meantFor, plain: JSON.stringify(plain) };
  });
  const plainFirst = rows.toSorted((a, b) => Number(Boolean(a.meantFor)) - Number(Boolean(b.meantFor)));
  return rows.map(({ label, attack, meantFor, plain }) => {
    const group = (meantFor && plainFirst.find((other) => other.plain === plain)?.label) ?? label;
    return { label, attack, group, repeatsUnder: ({ name }) => group !== label && !meantFor?.defenses.includes(name) };
  });
}
