/** Builds the `Node` through which plug-ins see and steer their router. */
import type { Aodv } from './aodv/aodv.ts';
import type { RouterContext } from './context.ts';
import type { LinkLayer } from './link/link-layer.ts';
import type { Node } from './plugin.ts';
import type { ProtocolNode } from './protocol.ts';
import { spellOut } from './reasons.ts';

export interface Surroundings extends Pick<Node, 'anchors'> {
  positionAt(atMs: number): ReturnType<Node['position']>;
  batteryAt(atMs: number): number;
}

/** What the host tells a node about itself, for its plug-ins alone. */
export type NodeResources = Pick<Node, 'defense' | 'credentials' | 'logKeys'> & Partial<Surroundings>;

export function nodeView(
  context: RouterContext,
  { routes, requests, forwarding, errors }: Aodv,
  link: LinkLayer,
  resources: NodeResources,
): ProtocolNode {
  const { address, parameters, random, compare, clock, transmit, deliver, drop, refuse, emit } = context;
  const { defense, credentials, logKeys, anchors = [], positionAt, batteryAt } = resources;
  return {
    defense,
    credentials,
    logKeys,
    anchors,
    position: () => positionAt?.(clock.now),
    battery: () => batteryAt?.(clock.now) ?? 1,
    address,
    parameters,
    random,
    compare,
    get now() {
      return clock.now;
    },
    get sequence() {
      return context.sequence;
    },
    set sequence(sequence) {
      context.sequence = sequence;
    },
    route: (destination) => routes.get(destination),
    offer: (offer) => routes.offer(offer),
    reroute: (detour) => routes.reroute(detour),
    sever: (neighbor) => errors.linkBroke(neighbor),
    discover: (destination) => forwarding.discovery.start(destination),
    conclude: (destination) => forwarding.discovery.conclude(destination),
    waiting: (destination) => forwarding.queue.lengthFor(destination),
    dequeue: (destination) => forwarding.queue.takeOne(destination),
    request: (destination, hopLimit) => forwarding.discovery.request(destination, hopLimit),
    newRequest: (destination, hopLimit) => forwarding.discovery.newRequest(destination, hopLimit),
    answer: (request, to) => requests.answer(request, to),
    hello: () => link.hellos.send(),
    transmit,
    forward: (packet) => forwarding.send(packet),
    deliver,
    after: (delayMs, action) => clock.after(delayMs, action),
    drop,
    refuse: (envelope, reason) => refuse(envelope, reason, true),
    emit: (event) => emit(event.type === 'refused' ? { ...spellOut(event.reason), ...event } : event),
  };
}
