/** Sends pings through the mesh, and answers those of others. */
import type { Address } from '../../src/base/address.ts';
import { pack, unpack } from '../../src/core/wire/fields.ts';
import type { Data } from '../../src/core/wire/messages.ts';
import { ECHO } from '../../src/runtime/layouts/payloads.ts';
import type { LiveNode } from '../node.ts';
import { PendingRequests } from './pending-requests.ts';

export class Pinger {
  private readonly requests: PendingRequests<{ hops: number }>;

  constructor(private readonly node: LiveNode) {
    this.requests = new PendingRequests(node);
    node.applications.set(ECHO.type, (packet) => this.receive(packet));
  }

  /** Null if no answer comes in time. */
  ping(destination: Address, timeoutMs: number): Promise<{ rttMs: number; hops: number } | null> {
    return this.requests.ask(destination, timeoutMs, (token) => this.send(destination, false, token));
  }

  private receive({ source, payload, hopCount }: Data): void {
    const echo = unpack(ECHO, payload);
    if (echo?.answer)
      this.requests.answered(source, echo.token, { hops: source === this.node.address ? 0 : hopCount + 1 });
    else if (echo) this.send(source, true, echo.token);
  }

  private send(destination: Address, answer: boolean, token: number): void {
    this.node.post(destination, ECHO.type, pack(ECHO, { answer, token }));
  }
}
