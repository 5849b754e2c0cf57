/** One router on its own: the test plays all its neighbours, and sees all that it does. Times are milliseconds. */
import { BROADCAST, parseAddress } from '../../src/base/address.ts';
import { seededRandom } from '../../src/base/random.ts';
import { resolveParameters } from '../../src/core/aodv/parameters.ts';
import { Router } from '../../src/core/router.ts';
import { Codec } from '../../src/core/wire/codec.ts';
import { DATA, HELLO_INTERVAL, HOP_LIMIT, plainReply, RERR, RREQ } from '../../src/core/wire/messages.ts';

/** The router itself, three neighbours, a far source and a far destination. */
export const [SELF, A, B, C, S, D] = [1, 2, 3, 4, 5, 6].map((host) => parseAddress(`10.0.0.${host}`));

/** As many more addresses as a test needs. */
export const stranger = (number) => parseAddress('11.0.0.0') + number;

/** S seeks D, unless told otherwise. `wanted` is the requested number. */
export function rreq({ wanted, limit, ...fields } = {}) {
  return RREQ.of({
    join: false,
    repair: false,
    gratuitous: false,
    destinationOnly: false,
    unknownSequence: wanted === undefined,
    hopCount: 1,
    id: 1,
    destination: D,
    destinationSequence: wanted ?? 0,
    originator: S,
    originatorSequence: 1,
    extensions: limit === undefined ? [] : [HOP_LIMIT.of({ limit })],
    ...fields,
  });
}

/** A route to D for the router itself, unless told otherwise. */
export function rrep(fields) {
  const usual = { hopCount: 2, destination: D, destinationSequence: 5, originator: SELF, lifetimeMs: 6000 };
  return { ...plainReply(usual), ...fields };
}

export function hello(from, destinationSequence = 1, intervalMs = undefined) {
  const extensions = intervalMs === undefined ? [] : [HELLO_INTERVAL.of({ intervalMs })];
  return rrep({ hopCount: 0, destination: from, originator: from, destinationSequence, lifetimeMs: 2000, extensions });
}

export function rerr(sequence, { destination = D, noDelete = false } = {}) {
  return RERR.of({ noDelete, unreachable: [{ destination, sequence }] });
}

export function data(fields) {
  return DATA.of({ protocol: 0, hopCount: 1, id: 1, source: S, destination: D, payload: Buffer.of(7), ...fields });
}

export class Bench {
  now = 0;
  /** Each transmission: `{ at, from, to, bytes, ttl, message }`. */
  frames = [];
  events = [];
  delivered = [];
  packets = 0;

  /** `aodv` is as the schema gives it. `plugins` are functions from a node to its hooks, from the link inward. */
  constructor({ aodv = {}, linkFeedback = true, plugins, protocol, resources, state, codec = new Codec() } = {}) {
    const parameters = resolveParameters({ broadcastJitter: 0, ...aodv }, linkFeedback);
    this.codec = codec;
    this.router = new Router(
      { address: SELF, parameters, codec, random: seededRandom(1), now: 0, plugins, protocol, resources, state },
      {
        transmit: (frame) => this.frames.push({ ...frame, at: this.now, message: codec.decode(frame.bytes) }),
        deliver: (packet) => this.delivered.push(packet),
        emit: (event) => this.events.push({ ...event, at: this.now }),
      },
    );
  }

  /** Hands it a message, or raw bytes, from a neighbour. */
  hear(from, message, to = SELF) {
    const bytes = message instanceof Uint8Array ? message : this.codec.encode(message);
    this.router.receive({ from, to, bytes }, this.now);
    return this.wait(0);
  }

  /** Sends packets of its own, numbered from 1. */
  send(destination = D, count = 1) {
    for (let left = count; left > 0; left--) {
      this.router.send({ destination, protocol: 0, id: ++this.packets, payload: Buffer.of(7) }, this.now);
    }
    return this;
  }

  /** The link reports that a unicast did not arrive: by default, the latest. */
  fail(frame = this.frames.findLast(({ to }) => to !== BROADCAST)) {
    this.router.unicastFailed(frame, this.now);
    return this;
  }

  /** Breaks the link to a neighbour, with no packet at stake. */
  cut(to) {
    return this.fail({ from: SELF, to, bytes: this.codec.encode(rerr(0)) });
  }

  wait(ms) {
    const end = this.now + ms;
    while (this.router.deadline <= end) {
      this.now = Math.max(this.now, this.router.deadline);
      this.router.tick(this.now);
    }
    this.now = end;
    return this;
  }

  /** Forgets what it has done so far. */
  clear() {
    this.frames = [];
    this.events = [];
    return this;
  }

  route(destination = D) {
    const route = this.router.routes(this.now).find((entry) => entry.destination === destination);
    return route && { ...route };
  }

  /** The messages of one kind, each with the `at`, `to` and `ttl` of its frame. */
  sent(kind) {
    return this.frames
      .filter(({ message }) => message.kind === kind)
      .map(({ message, at, to, ttl }) => ({ ...message, at, to, ttl }));
  }

  eventsOf(type) {
    return this.events.filter((event) => event.type === type);
  }

  /** `[id, reason]` for each packet dropped. */
  get drops() {
    return this.eventsOf('dropped').map(({ packet, reason }) => [packet.id, reason]);
  }
}

/** A router in the middle of `S … A – SELF – B … D`: two hops from S, and three from D, whose number is 5. */
export function relayBench(setup) {
  return new Bench(setup)
    .hear(A, rreq())
    .hear(B, rrep({ originator: S }))
    .clear();
}
