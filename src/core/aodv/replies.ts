/** Receives and forwards route replies (RFC 3561, section 6.7). */
import { isQuiet, type RouterContext } from '../context.ts';
import type { Envelope } from '../plugin.ts';
import { MAX_HOP_COUNT, type Rrep } from '../wire/messages.ts';
import type { RouteTable } from './route-table.ts';

export function receiveReply(context: RouterContext, routes: RouteTable, envelope: Envelope<Rrep>): void {
  const { from, message: reply } = envelope;
  const { destination, destinationSequence: sequence, lifetimeMs } = reply;
  const hops = reply.hopCount + 1;
  if (destination === context.address || hops >= MAX_HOP_COUNT) {
    context.refuse(envelope, ['loop', 'it leads in a circle']);
    return;
  }
  const outcome = routes.consider({ destination, nextHop: from, hops, sequence, lifetimeMs });
  if (reply.originator === context.address) {
    if (outcome !== 'taken') context.refuse(envelope, ['stale', 'it is no better than the route in the table']);
    return;
  }

  if (outcome === 'refused') {
    context.refuse(envelope, ['routeRefused', 'this node may not take the route itself']);
    return;
  }

  // Even a reply that changed nothing here goes on, or its originator would wait in vain.
  const reverse = routes.valid(reply.originator);
  const forward = routes.get(destination);
  if (!reverse || !forward || reverse.nextHop === from || isQuiet(context)) {
    context.refuse(envelope, ['noReverseRoute', 'there is no way on to its originator']);
    return;
  }
  routes.refresh(reverse);
  routes.retain(forward);
  routes.addPrecursor(forward, reverse.nextHop);
  routes.addPrecursor(reverse, from);
  const nextHop = routes.valid(from);
  if (nextHop) routes.addPrecursor(nextHop, reverse.nextHop);
  // Only host routes are kept, so only a host route is promised.
  context.transmit(reverse.nextHop, { ...reply, hopCount: hops, prefixSize: 0 } as Rrep);
}
