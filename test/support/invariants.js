/** What must hold in any run, whatever the defense: no routing loop at any moment, and one fate for each packet. */
import { Network } from './network.js';

/** The valid routes through a relay, at all nodes: three numbers for each, the node, the destination and the next hop. */
function relayedRoutes({ simulation, plan }) {
  const numbers = [];
  for (const [index, { address }] of plan.nodes.entries()) {
    for (const { destination, nextHop, valid } of simulation.router(index)?.routes(simulation.scheduler.now) ?? [])
      if (valid && nextHop !== destination) numbers.push(address, destination, nextHop);
  }
  return numbers;
}

/** A cycle of valid routes, as `{ destination, cycle }` in names, if there is one. */
export function findLoop(network, routes = relayedRoutes(network)) {
  const nextHops = new Map();
  for (let at = 0; at < routes.length; at += 3) {
    const [node, destination, nextHop] = routes.slice(at, at + 3);
    if (!nextHops.has(destination)) nextHops.set(destination, new Map());
    nextHops.get(destination).set(node, nextHop);
  }
  for (const [destination, hops] of nextHops) {
    for (let node of hops.keys()) {
      // A walk with more steps than there are routes has entered a cycle.
      for (let steps = 0; steps < hops.size && node !== undefined; steps++) node = hops.get(node);
      if (!hops.has(node)) continue;
      const cycle = [node];
      while (hops.get(cycle.at(-1)) !== node) cycle.push(hops.get(cycle.at(-1)));
      return { destination: network.nameOf(destination), cycle: cycle.map((address) => network.nameOf(address)) };
    }
  }
  return undefined;
}

/** Like `network.run`, but looks at the tables after every step, and throws at the first loop. */
export function runLoopFree(network, untilSeconds = network.plan.durationMs / 1000) {
  const { scheduler } = network.simulation;
  let checked = [];
  do {
    const routes = relayedRoutes(network);
    // Most steps change no route.
    if (routes.length === checked.length && routes.every((number, at) => number === checked[at])) continue;
    checked = routes;
    const loop = findLoop(network, routes);
    if (loop) {
      throw new Error(
        `at ${scheduler.now / 1000} s, routes to ${loop.destination} loop through ${loop.cycle.join(', ')}`,
      );
    }
  } while (scheduler.step(untilSeconds * 1000));
  return network.run(untilSeconds);
}

/** Throws unless each packet sent was either delivered or dropped, once. */
export function checkAccounts(network, { sent, inFlight, dropped }) {
  const fates = new Set();
  for (const { type, packet } of network.events) {
    if (type !== 'delivered' && type !== 'dropped') continue;
    const name = `packet ${packet.id} of ${network.nameOf(packet.source)}`;
    if (fates.has(name)) throw new Error(`${name} has two fates`);
    fates.add(name);
  }
  // The packets of a source that is down reach no router, so only the result knows of them.
  const unborn = (dropped.nodeDown ?? 0) - network.eventsOf('dropped').filter((e) => e.reason === 'nodeDown').length;
  const known = fates.size + unborn;
  if (known !== sent || inFlight > 0) throw new Error(`${sent} packets were sent, but ${known} have a fate`);
}

/** Runs a scenario under both checks. It must leave time for its last packets to meet their fate. */
export function runChecked(scenario, overrides) {
  const network = new Network(scenario, overrides);
  const result = runLoopFree(network);
  checkAccounts(network, result);
  return result;
}
