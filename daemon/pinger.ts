/** Sends pings through the mesh, and answers those of others. */
import { ECHO } from '../src/node/echo.ts';
import { below, systemRandom } from '../src/routing/random.ts';
import type { Address } from '../src/wire/address.ts';
import { pack, unpack } from '../src/wire/fields.ts';
import type { Data } from '../src/wire/messages.ts';
import type { LiveNode } from './node.ts';

export class Pinger {
  private readonly waiting = new Map<string, (hops: number) => void>();

  constructor(private readonly node: LiveNode) {
    node.applications.set(ECHO.type, (packet) => this.receive(packet));
  }

  /** Null if no answer comes in time. */
  ping(destination: Address, timeoutMs: number): Promise<{ rttMs: number; hops: number } | null> {
    const token = below(systemRandom, 2 ** 32);
    const key = `${destination} ${token}`;
    const sentAt = this.node.now;
    return new Promise((resolve) => {
      const finish = (hops?: number) => {
        clearTimeout(timer);
        this.waiting.delete(key);
        resolve(hops === undefined ? null : { rttMs: this.node.now - sentAt, hops });
      };
      const timer = setTimeout(finish, timeoutMs).unref();
      this.waiting.set(key, finish);
      this.send(destination, false, token);
    });
  }

  private receive({ source, payload, hopCount }: Data): void {
    const echo = unpack(ECHO, payload);
    if (echo?.answer) this.waiting.get(`${source} ${echo.token}`)?.(source === this.node.address ? 0 : hopCount + 1);
    else if (echo) this.send(source, true, echo.token);
  }

  private send(destination: Address, answer: boolean, token: number): void {
    this.node.post(destination, ECHO.type, pack(ECHO, { answer, token }));
  }
}
