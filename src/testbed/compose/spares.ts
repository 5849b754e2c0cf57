/** The containers that wait to become the attackers that the live view adds. The conductor cannot start any itself. */
import { Failure } from '../../base/errors.ts';
import type { Admitted } from '../live/intruder.ts';

/** Enough for the attacks that come in pairs. */
export const SPARES = 2;

export class Spares {
  private readonly waiting = new Set<(part: Admitted | undefined) => void>();

  /** Resolves with the attacker that the spare is to be, or with nothing once the run is over or the container has `left`. */
  wait(left: Promise<unknown>): Promise<Admitted | undefined> {
    return new Promise((resolve) => {
      this.waiting.add(resolve);
      void left.then(() => this.waiting.delete(resolve) && resolve(undefined));
    });
  }

  /** `admit` is asked only if a spare is free. */
  assign(admit: () => Admitted): Admitted {
    const [spare] = this.waiting;
    if (!spare) throw new Failure('no spare container is free: remove an attacker, or add one with `meshward inject`');
    const part = admit();
    this.waiting.delete(spare);
    spare(part);
    return part;
  }

  dismiss(): void {
    for (const spare of this.waiting) spare(undefined);
    this.waiting.clear();
  }
}
