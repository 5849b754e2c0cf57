/** A decoded datagram as JSON, and as a line of text. lua/summary.lua makes the same line. */
import { type Address, formatAddress } from '../base/address.ts';
import type { Field, Fields, Part } from '../core/wire/layout.ts';
import { isHello, RREP } from '../core/wire/messages.ts';
import type { Decoded, PartWithFields } from './decoder.ts';

export type Json = boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** The rest of a HELLO's fields say nothing. */
export const HELLO_FIELDS = ['destination', 'destinationSequence', 'lifetimeMs'];
const HELLO: Fields = Object.fromEntries(Object.entries(RREP.fields).filter(([name]) => HELLO_FIELDS.includes(name)));

export function toObject(decoded: Decoded): Record<string, Json> {
  const { frame, time, from, to, bytes, length } = decoded.datagram;
  const head = { frame, time, from, to, length, ...(bytes.length < length && { captured: bytes.length }) };
  if ('malformed' in decoded) return { ...head, suspicious: false, malformed: decoded.malformed };
  const { message, extensions, payload, suspicion, opened, stillSealed } = decoded;
  const json = ({ part, fields }: PartWithFields) => ({ kind: part.kind, ...jsonOf(fields, part) });
  return {
    ...head,
    hello: isHello(message.part),
    suspicious: suspicion !== undefined,
    ...(suspicion && { suspicion }),
    message: {
      ...json(message),
      ...(extensions && { extensions: extensions.map(json) }),
      ...(payload && { payload: json(payload) }),
    },
    ...(opened && { opened: json(opened.payload) }),
    ...(stillSealed && { stillSealed }),
  };
}

/** The text of Wireshark's Info column. */
export function summaryOf(decoded: Decoded): string {
  if ('malformed' in decoded) return `[malformed] ${decoded.malformed}`;
  const { message, extensions = [], payload, suspicion, datagram, opened, stillSealed } = decoded;
  const text = (name: string, fields: Fields, part: Part) => [name, ...wordsOf(fields, part)].join(' ');
  const parts = [
    isHello(message.part) ? text('HELLO', HELLO, message.part) : text(message.part.kind, message.fields, message.part),
    ...(payload ? [payload] : extensions).map(({ part, fields }) => text(part.kind, fields, part)),
  ].join(' + ');
  const remarks = [
    opened && `[opened] ${text(opened.payload.part.kind, opened.payload.fields, opened.payload.part)}`,
    stillSealed === 'noKey' && '[no key]',
    stillSealed === 'wrongKey' && '[wrong key]',
    datagram.bytes.length < datagram.length && '[truncated]',
  ];
  const whole = [parts, ...remarks].filter(Boolean).join(' ');
  return suspicion ? `[suspicious] ${whole} (${suspicion})` : whole;
}

export function toLine(decoded: Decoded): string {
  const { frame, elapsed, from, to } = decoded.datagram;
  const when = `${String(frame).padStart(6)} ${elapsed.toFixed(6).padStart(11)}`;
  return `${when}  ${`${from} > ${to}`.padEnd(30)}  ${summaryOf(decoded)}`;
}

function entries(fields: Fields, values: unknown): [string, Field, unknown][] {
  return Object.entries(fields)
    .filter(([, field]) => field.kind !== 'reserved')
    .map(([name, field]) => [name, field, (values as Record<string, unknown>)[name]]);
}

/** Addresses are dotted, and bytes are in hex. */
function jsonOf(fields: Fields, values: unknown): Record<string, Json> {
  return Object.fromEntries(entries(fields, values).map(([name, field, value]) => [name, jsonValue(field, value)]));
}

function jsonValue(field: Field, value: unknown): Json {
  if (field.kind === 'address') return formatAddress(value as Address);
  if (field.kind === 'record') return jsonOf(field.fields, value);
  if (field.kind === 'list') return (value as unknown[]).map((item) => jsonValue(field.item, item));
  return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : (value as number | boolean);
}

/** A flag is named if it is set. Keys, nonces and signatures are left out. */
function wordsOf(fields: Fields, values: unknown): string[] {
  return entries(fields, values).flatMap(([name, field, value]) => {
    if (field.kind === 'flag') return value ? [name] : [];
    return field.kind === 'bytes' ? [] : [`${name}=${textValue(field, value)}`];
  });
}

function textValue(field: Field, value: unknown): string {
  if (field.kind === 'address') return formatAddress(value as Address);
  if (field.kind === 'record') return wordsOf(field.fields, value).join(' ');
  if (field.kind === 'list') return `[${(value as unknown[]).map((item) => textValue(field.item, item)).join(', ')}]`;
  return value instanceof Uint8Array ? `${value.length}B` : String(value);
}
