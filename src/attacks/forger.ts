/** Forges route replies, for every kind of black hole. */
import { type Address, formatAddress } from '../base/address.ts';
import { Cache } from '../base/cache.ts';
import type { Envelope, Next, Node } from '../core/plugin.ts';
import type { Part } from '../core/wire/layout.ts';
import { plainReply, RREP, RREQ, type Rreq, requestedSequence } from '../core/wire/messages.ts';
import { advance, MAX_SEQUENCE, newest, type Sequence, toSequence } from '../core/wire/sequence.ts';
import type { Insider } from './insider/insider.ts';
import { isInTransit, isTransitData, relayNothing } from './transit.ts';

/** How far a forged number lies ahead of the newest that the attacker knows. An honest one can be 1 ahead. */
const LEAD = { far: 1_000_000, near: 2 };
const HIJACK_INTERVAL_MS = 500;
const ASK_WITHIN_MS = 100;
const MAX_VICTIMS = 4096;

export interface ForgingOptions {
  readonly sequence: 'far' | 'max' | 'near';
  readonly spoof: boolean;
  readonly partner?: Address;
}

export class Forger {
  /** The newest number heard for each node. */
  private readonly numbers: Cache<Address, Sequence>;
  /** The number of its latest hijack of each destination. */
  private readonly bids: Cache<Address, Sequence>;
  /** The latest request heard from each originator for each destination. */
  private readonly requests: Cache<string, Rreq>;
  /** The senders and destinations hijacked a moment ago. */
  private readonly hijacked: Cache<string, true>;

  constructor(
    private readonly node: Node,
    private readonly insider: Insider,
    private readonly forging: ForgingOptions,
  ) {
    this.numbers = new Cache(node, MAX_VICTIMS);
    this.bids = new Cache(node, MAX_VICTIMS);
    this.requests = new Cache(node, MAX_VICTIMS);
    this.hijacked = new Cache(node, MAX_VICTIMS, HIJACK_INTERVAL_MS);
  }

  /** A black hole handles its own traffic as any node does, and relays nothing of others'. */
  receive(envelope: Envelope, next: Next<Envelope>): void {
    const { from, message } = envelope;
    this.listen(message);
    if (RREQ.is(message) && isInTransit(message, this.node.address))
      this.forge(from, message.originator, message.destination);
    else if (!this.insider.assist?.(envelope)) relayNothing(this.node, envelope, next);
  }

  /** Offers a better route to a node whose data it overhears. Each try has a higher number than the last. */
  overhear({ from, message }: Envelope): void {
    this.listen(message);
    if (!isTransitData(message, this.node.address)) return;
    if (!this.hijacked.add(`${from} ${message.destination}`)) return;
    // A latecomer has heard no number to outbid, so it asks, as any node may, until it has one.
    // It waits a little, or its request would collide with the very packet that it overheard.
    const { node } = this;
    if (!this.numbers.has(message.destination)) {
      node.after(node.random.fraction() * ASK_WITHIN_MS, () =>
        node.request(message.destination, node.parameters.netDiameter),
      );
    }
    this.bids.set(message.destination, this.forge(from, message.source, message.destination));
  }

  /** The newest number that it has heard for a node. */
  numberOf(address: Address): Sequence | undefined {
    return this.numbers.get(address);
  }

  private forge(to: Address, originator: Address, destination: Address): Sequence {
    const { node } = this;
    const { sequence, spoof, partner } = this.forging;
    const bid = this.bids.get(destination);
    const known = newest(node.compare, this.numbers.get(destination) ?? bid ?? toSequence(0), bid);
    const destinationSequence = sequence === 'max' ? MAX_SEQUENCE : advance(known, LEAD[sequence]);
    const lifetimeMs = Math.ceil(node.parameters.myRouteTimeoutMs);
    const text = `tells ${formatAddress(to)} of a forged route with number ${destinationSequence}`;
    node.emit({ type: 'misdeed', step: 'forge', destination, text });
    const reply = plainReply({ hopCount: 1, destination, destinationSequence, originator, lifetimeMs });
    const request = this.requests.get(`${originator} ${destination}`);
    node.transmit(to, this.insider.disguise?.({ reply, to, request, spoof, partner }) ?? reply);
    return destinationSequence;
  }

  listen(message: Part): void {
    if (RREQ.is(message)) {
      this.requests.set(`${message.originator} ${message.destination}`, message);
      this.learn(message.originator, message.originatorSequence);
      this.learn(message.destination, requestedSequence(message));
    } else if (RREP.is(message) && message.destinationSequence !== this.bids.get(message.destination)) {
      this.learn(message.destination, message.destinationSequence);
    }
  }

  private learn(address: Address, sequence: Sequence | undefined): void {
    if (sequence !== undefined)
      this.numbers.set(address, newest(this.node.compare, sequence, this.numbers.get(address)));
  }
}
