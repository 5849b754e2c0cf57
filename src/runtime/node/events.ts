/** A node's events: its router's, and its application's. */
import { type Address, BROADCAST, formatAddress, parseAddress } from '../../base/address.ts';
import { printable } from '../../base/errors.ts';
import { type DropReason, nameOf, type PacketName, type RouterEvent } from '../../core/events.ts';
import type { Codec } from '../../core/wire/codec.ts';
import type { OutgoingFrame } from '../../core/wire/frame.ts';
import { DATA } from '../../core/wire/messages.ts';
import { describeBackboneEvent } from '../../defenses/backbone/events.ts';

export type NodeEvent = RouterEvent | { type: 'delivered'; packet: PacketName; size: number; hops: number };

/** Takes the events of a whole network. Times are milliseconds from its start. */
export type EventSink = (at: number, node: Address, event: NodeEvent) => void;

/** The event for a frame that the medium lost, if it held an application's packet. */
export function lossOf(codec: Codec, frame: OutgoingFrame, reason: DropReason): NodeEvent | undefined {
  const message = codec.decode(frame.bytes);
  return DATA.is(message) && message.id !== 0 ? { type: 'dropped', packet: nameOf(message), reason } : undefined;
}

/** The text, with a name in place of each address. */
export function withNames(text: string, name: (address: Address) => string): string {
  return text.replace(/\b\d+(\.\d+){3}\b/g, (dotted) => {
    const address = parseAddress(dotted);
    return address === undefined ? dotted : name(address);
  });
}

/** The event in plain words, with the node as the unspoken subject. */
export function describe(event: NodeEvent, name: (address: Address) => string = formatAddress): string {
  const packet = ({ source, destination, id }: PacketName) =>
    `packet ${id} from ${name(source)} to ${name(destination)}`;
  const about = (destination: Address | undefined) => (destination === undefined ? '' : ` for ${name(destination)}`);
  switch (event.type) {
    case 'delivered':
      return `receives ${packet(event.packet)}`;
    case 'queued':
      return `holds ${packet(event.packet)} until there is a route`;
    case 'dropped':
      return `drops ${packet(event.packet)}: ${event.reason}`;
    case 'transmit':
      return `transmits ${event.traffic === 'hello' ? 'HELLO' : event.kind} to ${event.to === BROADCAST ? 'all' : name(event.to)}`;
    case 'malformed':
      return `drops a malformed datagram from ${name(event.from)}: ${event.cause}`;
    case 'refused':
      return `refuses a ${event.kind}${about(event.destination)} from ${name(event.from)}: ${event.reason}`;
    case 'searching':
      return `${event.repair ? 'repairs the route to' : 'searches for'} ${name(event.destination)}, hop limit ${event.hopLimit}`;
    case 'found':
      return `finds ${name(event.destination)} after ${Math.round(event.afterMs)} ms`;
    case 'unreachable':
      return `cannot ${event.repair ? 'repair the route to' : 'find'} ${name(event.destination)}`;
    case 'route':
      return `routes to ${name(event.destination)} by ${name(event.nextHop)}, hop count ${event.hops}, number ${event.sequence ?? 'unknown'}`;
    case 'routeLost':
      return `loses the route to ${name(event.destination)}: ${LOSSES[event.reason]}`;
    case 'linkLost':
      return `loses the link to ${name(event.neighbor)}: ${LOSSES[event.reason]}`;
    case 'oneWay':
      return `is not heard by ${name(event.neighbor)}, and ignores its requests for a while`;
    case 'blocked':
      return `blocks ${name(event.suspect)}: ${event.reason}`;
    case 'note':
    case 'misdeed':
      return `${printable(event.text)}${event.destination === undefined ? '' : ` (to ${name(event.destination)})`}`;
    default:
      return describeBackboneEvent(event, name);
  }
}

const LOSSES = {
  expired: 'it expired',
  link: 'its link broke',
  error: 'its next hop reported an error',
  feedback: 'a unicast failed',
  silence: 'it fell silent',
};
