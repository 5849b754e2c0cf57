/** Section III.B: a member listens to its neighbours, and keeps the counts of equation 1 for each. */
import type { Address } from '../../base/address.ts';
import { Cache, type PackedKey, packedKey } from '../../base/cache.ts';
import { MAX_NEIGHBORS } from '../../core/link/neighbors.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import { DATA, type Data, RERR, RREP, RREQ, type Rrep } from '../../core/wire/messages.ts';
import { EVIDENCE, ROUNDS, roundsMs, THRESHOLD } from './constants.ts';
import { ROUTE_CLAIM } from './messages.ts';
import type { Neighborhood } from './neighborhood.ts';
import { type Counts, monitoringTrust } from './trust.ts';

const MAX_OWED = 64;
const MAX_RECENT = 1024;
/** A relay has this long to send a packet on. */
const FORWARD_WITHIN_MS = 500;
/** Replies about one pair of nodes within this time answer one request. A search's rings are further apart. */
const ONE_REQUEST_MS = 200;
/** A node that has said that it has no route owes nothing to that destination for this long. */
const EXCUSED_MS = 1000;

interface Owed extends Pick<Data, 'source' | 'destination' | 'id'> {
  readonly at: number;
}

interface NeighborRecord extends Counts {
  /** Requests that it was heard to pass on: the ground for promotion. A cooperative black hole passes on only data. */
  relayed: number;
  heardAt: number;
  lapsedIn: number;
  forwardedTo: Address | undefined;
  /** The round up to which its counts have faded. */
  round: number;
  owed: Owed[];
}

export class Monitor {
  private readonly records: Cache<Address, NeighborRecord>;
  /** By relay and destination. */
  private readonly excused: Cache<PackedKey, true>;
  /** Whom a node has just told of a route. */
  private readonly told: Cache<string, Address[]>;
  private rounds = 0;

  constructor(
    private readonly node: Node,
    private readonly neighborhood: Neighborhood,
    private readonly isBlocked: (address: Address) => boolean,
  ) {
    this.records = new Cache(node, MAX_NEIGHBORS);
    this.excused = new Cache(node, MAX_RECENT, EXCUSED_MS);
    this.told = new Cache(node, MAX_RECENT, ONE_REQUEST_MS);
  }

  /** The neighbour's monitoring trust value, or nothing without evidence. */
  mtvOf(address: Address): number | undefined {
    const record = this.recordOf(address);
    const mtv = monitoringTrust(record);
    const isSeenToHelp = record.relayed >= EVIDENCE.relayed && record.forwardedPackets >= record.receivedPackets / 2;
    return mtv < THRESHOLD.promotion || isSeenToHelp ? mtv : undefined;
  }

  /** Any frame that this node hears or sends. */
  see({ from, to, message }: Envelope): void {
    if (DATA.is(message) && to !== message.destination) this.handed(to, message);
    if (from === this.node.address) return;
    const record = this.recordOf(from);
    this.settle(record);
    if (DATA.is(message)) {
      // To hand a packet to a blocked node is to drop it: so a cooperative black hole falls after its partner.
      if (message.source !== from && !this.isBlocked(to)) this.forwarded(record, to, message);
    } else if (RREQ.is(message)) {
      if (message.originator === from) this.excuse(from, message.destination);
      else {
        record.receivedRequests++;
        record.relayed++;
      }
    } else if (RERR.is(message)) for (const { destination } of message.unreachable) this.excuse(from, destination);
    else if (RREP.is(message) && message.destination !== from) this.replied(record, { from, to, message });
  }

  /** The link to it has broken, so what was sent may never have arrived. */
  lost(address: Address): void {
    const record = this.records.get(address);
    if (record) record.owed = [];
  }

  /** Whoever was feeding a node that is now blocked earned nothing by that, and starts afresh. */
  blocked(suspect: Address): void {
    for (const [address, { forwardedTo }] of this.records) if (forwardedTo === suspect) this.records.delete(address);
  }

  round(): void {
    this.rounds++;
  }

  /** History fades, but is not wiped: a gray hole's good spell does not clear it. */
  private recordOf(address: Address): NeighborRecord {
    const record = this.records.get(address) ?? this.records.set(address, blank());
    if (record.round === this.rounds) return record;
    const kept = 0.5 ** ((this.rounds - record.round) / ROUNDS.halfLife);
    record.round = this.rounds;
    record.forwardedPackets *= kept;
    record.receivedPackets *= kept;
    record.receivedRequests *= kept;
    record.sentReplies *= kept;
    record.lapses *= kept;
    record.relayed *= kept;
    return record;
  }

  private handed(relay: Address, { source, destination, id }: Data): void {
    if (!this.neighborhood.get(relay) || this.excused.has(packedKey(relay, destination))) return;
    const { owed } = this.recordOf(relay);
    const isRetry = owed.some((packet) => packet.id === id && packet.source === source);
    if (!isRetry && owed.length < MAX_OWED) owed.push({ source, destination, id, at: this.node.now });
  }

  /** A packet that was not forwarded counts only if the node was in range all along, and the air was clear enough to hear it forward. */
  private settle(record: NeighborRecord): void {
    const { now } = this.node;
    if (now - record.heardAt > roundsMs(this.node, 1.5)) record.owed = [];
    record.heardAt = now;
    while ((record.owed[0]?.at ?? now) < now - FORWARD_WITHIN_MS) {
      record.owed.shift();
      if (this.neighborhood.helloLoss > THRESHOLD.helloLoss) continue;
      if (record.lapsedIn !== this.rounds) record.lapses++;
      record.lapsedIn = this.rounds;
      record.receivedPackets++;
    }
  }

  private forwarded(record: NeighborRecord, to: Address, { source, id }: Data): void {
    record.forwardedTo = to;
    record.owed = record.owed.filter((packet) => packet.id !== id || packet.source !== source);
    record.receivedPackets++;
    record.forwardedPackets++;
  }

  /** It reports the route as lost, or is repairing it. */
  private excuse(relay: Address, destination: Address): void {
    const record = this.recordOf(relay);
    record.owed = record.owed.filter((packet) => packet.destination !== destination);
    this.excused.set(packedKey(relay, destination), true);
  }

  /** Only its own replies count. The first stands for a request, which the monitor may be too far away to hear. */
  private replied(record: NeighborRecord, { from, to, message: reply }: Envelope<Rrep>): void {
    if (extensionOf(reply, ROUTE_CLAIM)?.author !== from) return;
    const key = `${from} ${reply.originator} ${reply.destination}`;
    const told = this.told.get(key) ?? this.told.set(key, []);
    if (told.includes(to) || told.length >= MAX_OWED) return;
    if (told.push(to) === 1) record.receivedRequests++;
    record.sentReplies++;
  }
}

function blank(): NeighborRecord {
  return {
    forwardedPackets: 0,
    receivedPackets: 0,
    receivedRequests: 0,
    sentReplies: 0,
    relayed: 0,
    heardAt: -Infinity,
    lapses: 0,
    lapsedIn: -1,
    forwardedTo: undefined,
    round: 0,
    owed: [],
  };
}
