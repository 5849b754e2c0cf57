/** Stock tshark, as a second opinion on the wire format. */
import { formatAddress } from '../../src/base/address.ts';

const CHECKSUMS = ['-o', 'ip.check_checksum:TRUE', '-o', 'udp.check_checksum:TRUE'];

/** For each frame that passes the filter, the values of those of the fields that it has. */
export async function dissect(box, capture, filter, fields) {
  const wanted = fields.flatMap((field) => ['-e', field]);
  const text = await box.output(['tshark', '-n', '-r', capture, ...CHECKSUMS, '-Y', filter, '-T', 'json', ...wanted]);
  return JSON.parse(text).map((frame) => frame._source.layers);
}

/** The name of every field of tshark's AODV dissector. */
export async function aodvFields(box) {
  const rows = (await box.output(['tshark', '-G', 'fields'])).split('\n').map((line) => line.split('\t'));
  return [...new Set(rows.filter(([kind, , name]) => kind === 'F' && name.startsWith('aodv.')).map((row) => row[2]))];
}

/** tshark's AODV fields of a frame, as numbers and dotted addresses. Its versions print flags as 1 or as True. */
export function theirReading(frame) {
  const value = (text) => ({ True: 1, False: 0 })[text] ?? (text.includes('.') ? text : Number(text));
  return Object.fromEntries(
    Object.entries(frame)
      .filter(([name]) => name.startsWith('aodv.'))
      .map(([name, texts]) => [name.slice('aodv.'.length), texts.map(value)]),
  );
}

/** The flags one by one, and as the 16 bits that follow the type. The first is the highest. */
function flags(named, lowBits = 0) {
  const bits = Object.entries(named).map(([name, set]) => [`flags.${name}`, Number(set)]);
  return { ...Object.fromEntries(bits), flags: bits.reduce((word, [, bit], at) => word | (bit << (15 - at)), lowBits) };
}

const READINGS = {
  RREQ: (message) => ({
    type: 1,
    ...flags({
      rreq_join: message.join,
      rreq_repair: message.repair,
      rreq_gratuitous: message.gratuitous,
      rreq_destinationonly: message.destinationOnly,
      rreq_unknown: message.unknownSequence,
    }),
    hopcount: message.hopCount,
    rreq_id: message.id,
    dest_ip: formatAddress(message.destination),
    dest_seqno: message.destinationSequence,
    orig_ip: formatAddress(message.originator),
    orig_seqno: message.originatorSequence,
  }),
  RREP: (message) => ({
    type: 2,
    ...flags({ rrep_repair: message.repair, rrep_ack: message.ackRequired }, message.prefixSize),
    prefix_sz: message.prefixSize,
    hopcount: message.hopCount,
    dest_ip: formatAddress(message.destination),
    dest_seqno: message.destinationSequence,
    orig_ip: formatAddress(message.originator),
    lifetime: message.lifetimeMs,
  }),
  RERR: ({ noDelete, unreachable }) => ({
    type: 3,
    ...flags({ rerr_nodelete: noDelete }),
    destcount: unreachable.length,
    unreach_dest_ip: unreachable.map(({ destination }) => formatAddress(destination)),
    dest_seqno: unreachable.map(({ sequence }) => sequence),
  }),
  'RREP-ACK': () => ({ type: 4 }),
};

/** A message that our codec decoded, in the shape of `theirReading`, without its extensions. */
export function ourReading(message) {
  const fields = READINGS[message.kind]?.(message) ?? message;
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, [value].flat()]));
}

export function payloadOf(frame) {
  return Buffer.from(frame['udp.payload'][0].replaceAll(':', ''), 'hex');
}
