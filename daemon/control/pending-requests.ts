/** Pings and trace probes that wait for their answers. */
import type { Address } from '../../src/base/address.ts';
import { Failure } from '../../src/base/errors.ts';
import { below, systemRandom } from '../../src/base/random.ts';

const MAX_WAITING = 1024;

export class PendingRequests<Answer> {
  private readonly waiting = new Map<string, (answer: Answer) => void>();

  constructor(private readonly clock: { readonly now: number }) {}

  /** Null if no answer comes in time. */
  async ask(
    whom: Address,
    timeoutMs: number,
    send: (token: number) => void,
  ): Promise<(Answer & { rttMs: number }) | null> {
    if (this.waiting.size >= MAX_WAITING)
      throw new Failure(`${MAX_WAITING} probes wait for an answer already; try again later`);
    const token = below(systemRandom, 2 ** 32);
    const key = `${whom} ${token}`;
    const sentAt = this.clock.now;
    return new Promise((resolve) => {
      const finish = (answer?: Answer) => {
        clearTimeout(timer);
        this.waiting.delete(key);
        resolve(answer === undefined ? null : { rttMs: this.clock.now - sentAt, ...answer });
      };
      const timer = setTimeout(finish, timeoutMs).unref();
      this.waiting.set(key, finish);
      send(token);
    });
  }

  answered(from: Address, token: number, answer: Answer): void {
    this.waiting.get(`${from} ${token}`)?.(answer);
  }
}
