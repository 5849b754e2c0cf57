/** Finds the hops to a node: sends it a probe, and then asks each node on the way where that went. */
import { type Address, isUnicast } from '../../src/base/address.ts';
import { pack, unpack } from '../../src/core/wire/fields.ts';
import type { PartOf } from '../../src/core/wire/layout.ts';
import type { Data } from '../../src/core/wire/messages.ts';
import type { Trace, TraceHop } from '../../src/runtime/control/protocol.ts';
import { TRACE } from '../../src/runtime/layouts/payloads.ts';
import type { LiveNode } from '../node.ts';
import type { ObservedRoutes } from './observed-routes.ts';
import { PendingRequests } from './pending-requests.ts';

/** A liar can name ever new hops. */
const MAX_HOPS = 64;
const NOBODY = 0 as Address;

type HopReport = Pick<PartOf<typeof TRACE>, 'used' | 'nextHop' | 'usedMsAgo'>;
const NO_REPORT: HopReport = { used: false, nextHop: NOBODY, usedMsAgo: 0 };

export class Tracer {
  private readonly requests: PendingRequests<HopReport>;

  constructor(
    private readonly node: LiveNode,
    private readonly routes: ObservedRoutes,
  ) {
    this.requests = new PendingRequests(node);
    node.applications.set(TRACE.type, (packet) => this.receive(packet));
  }

  /** `timeoutMs` is for each probe. */
  async trace(destination: Address, timeoutMs: number): Promise<Trace> {
    const { node } = this;
    const startedAt = node.now;
    const visit = (address: Address) => this.visit(address, destination, startedAt, timeoutMs);
    const last = await visit(destination);
    const reached = last.rttMs !== null;
    const path = node.router.pathTo(destination, node.now);
    const hops: TraceHop[] = [];
    const ending = (end: Trace['end']) => ({ destination, reached, ownPath: path !== undefined, hops, end });

    const own = this.routes.lastTo(destination);
    let next = path?.[1] ?? (own && own.usedAt >= startedAt ? own.nextHop : undefined);
    if (destination === node.address) next = destination;
    if (next === undefined) return ending('noRoute');
    while (next !== destination) {
      if (next === node.address || hops.some(({ address }) => address === next)) return ending('loop');
      if (hops.length === MAX_HOPS) return ending('tooLong');
      const hop: TraceHop = await visit(next);
      hops.push(hop);
      if (path) next = path[hops.length + 1] as Address;
      else if (hop.rttMs === null) return ending('silent');
      else if (!hop.passedOn || hop.nextHop === null) return ending('deadEnd');
      else next = hop.nextHop;
    }
    hops.push(last);
    return ending('destination');
  }

  /** The first probe may have to wait for a search, so a second one times the round trip. */
  private async visit(address: Address, target: Address, startedAt: number, timeoutMs: number): Promise<TraceHop> {
    const ask = () =>
      this.requests.ask(address, timeoutMs, (token) =>
        this.send(address, { answer: false, token, target, ...NO_REPORT }),
      );
    const first = await ask();
    if (!first) return { address, rttMs: null, passedOn: false, nextHop: null };
    const nextHop = isUnicast(first.nextHop) ? first.nextHop : null;
    const passedOn = nextHop !== null && first.used && first.usedMsAgo <= this.node.now - startedAt;
    const rttMs = Math.min(first.rttMs, (await ask())?.rttMs ?? first.rttMs);
    return { address, rttMs, passedOn, nextHop };
  }

  private receive({ source, payload }: Data): void {
    const probe = unpack(TRACE, payload);
    if (probe?.answer) this.requests.answered(source, probe.token, probe);
    else if (probe) this.send(source, { ...probe, answer: true, ...this.reportOn(probe.target) });
  }

  private reportOn(target: Address): HopReport {
    if (target === this.node.address) return NO_REPORT;
    const route = this.routes.lastTo(target);
    if (!route) return { ...NO_REPORT, nextHop: this.routes.nextHopInTable(target) ?? NOBODY };
    const usedMsAgo = Math.min(Math.floor(this.node.now - route.usedAt), 2 ** 32 - 1);
    return { used: true, nextHop: route.nextHop, usedMsAgo };
  }

  private send(destination: Address, probe: Omit<PartOf<typeof TRACE>, 'kind'>): void {
    this.node.post(destination, TRACE.type, pack(TRACE, probe));
  }
}
