/** Small networks in virtual time, for tests that read as stories. */
import { BROADCAST } from '../../src/base/address.ts';
import { labelled } from '../../src/base/input/source.ts';
import { withAnchors } from '../../src/testbed/scenario/anchors.ts';
import { indexOf } from '../../src/testbed/scenario/plan.ts';
import { resolve } from '../../src/testbed/scenario/resolve.ts';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { BUILT_IN } from './registry.js';

/** `linked('a-b-c', 'b-m')` gives the `nodes` and `links` of a scenario. */
export function linked(...paths) {
  const chains = paths.map((path) => path.split('-'));
  return {
    nodes: [...new Set(chains.flat())],
    links: chains.flatMap((chain) => chain.slice(1).map((name, at) => [chain[at], name])),
  };
}

/** The scenario, with more keys on some of its nodes: `withNodes(scenario, { m: { attack: 'blackhole' } })`. */
export function withNodes(scenario, additions) {
  const spelled = scenario.nodes.map((node) => (typeof node === 'string' ? { name: node } : node));
  return { ...scenario, nodes: spelled.map((node) => ({ ...node, ...additions[node.name] })) };
}

export function planOf(scenario, { registry = BUILT_IN, ...overrides } = {}) {
  return resolve(labelled('scenario', scenario), registry, overrides);
}

export function simulate(scenario, overrides) {
  return new Simulation(planOf(scenario, overrides)).run();
}

/** A simulation that keeps its frames and events, and speaks in names and seconds. */
export class Network {
  /** Each transmission: `{ at, from, to, message, bytes, ttl }`, with `to` as `'*'` for a broadcast. */
  frames = [];
  /** Each event, with `at` and `node` added. */
  events = [];
  /** Set it to see each frame before a receiver does. Return `false` to lose it, or a message to replace it. */
  intercept;
  /** Set it to be told of each event as it happens. */
  onEvent = () => {};

  constructor(scenario, overrides) {
    this.plan = withAnchors(planOf(scenario, overrides));
    this.codec = this.plan.registry.codecFor(this.plan.defense);
    this.simulation = new Simulation(this.plan, {
      frame: (at, frame) => this.frames.push(this.spell(at, frame)),
      event: (at, node, event) => {
        // A spread that adds keys is slow, and this runs for every event.
        this.events.push(Object.assign({}, event, { at: at / 1000, node: this.nameOf(node) }));
        this.onEvent(this.events.at(-1));
      },
      intercept: (frame, receiver, at) => {
        const verdict = this.intercept?.(this.spell(at, frame), this.plan.nodes[receiver].name);
        if (verdict === false) return undefined;
        return verdict?.kind ? { ...frame, bytes: this.codec.encode(verdict) } : frame;
      },
    });
  }

  /** Lets time pass until that second, or to the end. Returns the result so far. */
  run(untilSeconds = this.plan.durationMs / 1000) {
    return this.simulation.run(untilSeconds * 1000);
  }

  indexOf(name) {
    return this.plan.nodes.findIndex((node) => node.name === name);
  }

  addressOf(name) {
    return this.plan.nodes[this.indexOf(name)].address;
  }

  nameOf(address) {
    return address === BROADCAST ? '*' : this.plan.nodes[indexOf(address)]?.name;
  }

  router(name) {
    return this.simulation.router(this.indexOf(name));
  }

  /** A copy of the node's entry, with its next hop by name. */
  route(name, destination) {
    const routes = this.router(name).routes(this.simulation.scheduler.now);
    const route = routes.find((entry) => entry.destination === this.addressOf(destination));
    return route && { ...route, nextHop: this.nameOf(route.nextHop) };
  }

  /** Hands `to` a message, or raw bytes, as if `from` had sent it. */
  inject(from, to, message) {
    const bytes = message instanceof Uint8Array ? message : this.codec.encode(message);
    this.simulation.hand(this.indexOf(to), { from: this.addressOf(from), to: this.addressOf(to), bytes });
  }

  /** The frames of one kind, from anyone or from one node. */
  sent(kind, from) {
    return this.frames.filter((frame) => frame.message.kind === kind && (from ?? frame.from) === frame.from);
  }

  /** The events of one type, at any node or at one. */
  eventsOf(type, node) {
    return this.events.filter((event) => event.type === type && (node ?? event.node) === event.node);
  }

  spell(at, { from, to, bytes, ttl }) {
    return {
      at: at / 1000,
      from: this.nameOf(from),
      to: this.nameOf(to),
      message: this.codec.decode(bytes),
      bytes,
      ttl,
    };
  }
}
