/**
 * The layer between the host and the plug-ins, which knows who the neighbours are and whether their links work:
 * HELLOs, signs of life, RREP-ACKs and the blacklist (RFC 3561, sections 6.8 to 6.10).
 */
import { type Address, BROADCAST } from '../../base/address.ts';
import type { RouterContext } from '../context.ts';
import type { Envelope } from '../plugin.ts';
import type { Part } from '../wire/layout.ts';
import { DATA, RREP, RREP_ACK, RREQ, type Rrep } from '../wire/messages.ts';
import { Blacklist } from './blacklist.ts';
import { Hellos, intervalOf } from './hello.ts';
import { type LinkListener, Neighbors } from './neighbors.ts';
import { Strangers } from './strangers.ts';

export interface NeighborStatus {
  readonly neighbor: Address;
  readonly heardAt: number;
  readonly oneWay: boolean;
}

export class LinkLayer {
  private readonly table: Neighbors;
  readonly blacklist: Blacklist;
  readonly hellos: Hellos;
  private readonly strangers: Strangers;

  constructor(
    private readonly context: RouterContext,
    listener: LinkListener,
  ) {
    this.table = new Neighbors(context, listener);
    this.blacklist = new Blacklist(context);
    this.hellos = new Hellos(context);
    this.strangers = new Strangers(context.clock, context.parameters);
  }

  /** A frame for this node. Returns whether it may go up to the plug-ins. */
  arriving(envelope: Envelope): boolean {
    const { from, message } = envelope;
    this.table.heard(from);
    if (DATA.is(message)) this.hellos.carriedData();
    else if (RREP_ACK.is(message)) this.blacklist.acknowledged(from);
    else if (RREP.is(message) && message.ackRequired) {
      if (this.table.isNextHop(from) || this.strangers.mayAnswer()) this.context.transmit(from, RREP_ACK.of({}));
    } else if (RREQ.is(message) && this.blacklist.has(from)) {
      this.context.refuse(envelope, ['oneWay', 'the link works one way only']);
      return false;
    }
    return true;
  }

  /** A frame that the plug-ins have let out. Returns the message to send. */
  leaving({ to, message }: Envelope): Part {
    if (to === BROADCAST) this.hellos.sentBroadcast();
    else if (DATA.is(message)) {
      this.hellos.carriedData();
      this.table.used(to);
    } else if (RREP.is(message)) {
      const ackRequired = this.context.parameters.replyAck;
      if (ackRequired) this.blacklist.expectAck(to);
      return { ...message, ackRequired } as Rrep;
    }
    return message;
  }

  /** That neighbour has sent a unicast to another node. */
  overheard(neighbor: Address): void {
    this.table.heard(neighbor);
  }

  /** The routing protocol takes a failed unicast for a broken link. */
  failed({ to, message }: Envelope): void {
    if (RREP.is(message)) this.blacklist.add(to);
    this.blacklist.unicastFailed(to);
  }

  /** The routing protocol believes a HELLO. Returns for how many milliseconds its sender counts as in range. */
  acceptHello({ from, message }: Envelope<Rrep>): number {
    const intervalMs = intervalOf(message);
    this.table.saidHello(from, intervalMs);
    return this.context.parameters.allowedHelloLoss * intervalMs;
  }

  /** Those heard within DELETE_PERIOD, and not given up since. */
  neighbors(): NeighborStatus[] {
    const since = this.context.clock.now - this.context.parameters.deletePeriodMs;
    return [...this.table.entries]
      .filter(([, { heardAt }]) => heardAt > since)
      .map(([neighbor, { heardAt }]) => ({ neighbor, heardAt, oneWay: this.blacklist.has(neighbor) }));
  }
}
