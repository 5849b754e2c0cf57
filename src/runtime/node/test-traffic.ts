/** The packets of a scenario's flows. Their content follows from their name, so a receiver can tell if it was altered. */
import { nameOf, type PacketName } from '../../core/events.ts';
import type { Packet } from '../../core/router.ts';
import type { Data } from '../../core/wire/messages.ts';
import { TEST } from '../layouts/payloads.ts';
import type { NodeEvent } from './events.ts';

/** Repeated in every test packet, so that it is easy to look for in a capture. */
export const TEST_TEXT = 'meshward test packet ';

const FILLER = Buffer.alloc(65_536, TEST_TEXT);
const LABEL_BYTES = 12;

export function testPacket({ source, destination, id }: PacketName, size: number): Packet {
  const content = Buffer.allocUnsafe(Math.max(size, LABEL_BYTES));
  content.writeUInt32LE(id, 0);
  content.writeUInt32BE(source, 4);
  content.writeUInt32BE(destination, 8);
  FILLER.copy(content, LABEL_BYTES);
  return { destination, protocol: TEST.type, id, payload: content.subarray(0, size) };
}

/** The event for a test packet that has reached its destination, intact or altered. */
export function arrivalOf(packet: Data): NodeEvent {
  const size = packet.payload.length;
  const intact = Buffer.compare(packet.payload, testPacket(packet, size).payload) === 0;
  return intact
    ? { type: 'delivered', packet: nameOf(packet), size, hops: packet.hopCount + 1 }
    : { type: 'dropped', packet: nameOf(packet), reason: 'altered' };
}
