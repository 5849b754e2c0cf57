/** The lines of a key log. Each names its own version, so that logs can be joined and shared by several writers. */
import { formatAddress, parseAddress } from '../../base/address.ts';
import type { SessionKeys } from '../../core/crypto/session.ts';
import { hex } from '../../core/crypto/symmetric.ts';

export const LABEL = 'MESHWARD_SESSION_';
const VERSION = 1;
const LINE = new RegExp(`^${LABEL}${VERSION} (\\d{1,10}) (\\S+) (\\S+) ([\\da-f]{64}) ([\\da-f]{64})$`, 'i');

export function formatLine({ id, initiator, responder, initiatorKey, responderKey }: SessionKeys): string {
  const ends = [initiator, responder].map(formatAddress);
  return `${[LABEL + VERSION, id, ...ends, hex(initiatorKey), hex(responderKey)].join(' ')}\n`;
}

/**
 * The format is ASCII, so whatever encoding an editor chose, the other bytes can go: byte-order marks, and the zeros of
 * UTF-16. A no-break space becomes a space.
 */
export function textOf(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replaceAll('\xa0', ' ')
    .replace(/[\0\x80-\xff]/g, '');
}

export type KeyLogLine = SessionKeys | 'blank' | 'otherVersion' | 'malformed';

export function parseLine(line: string): KeyLogLine {
  const words = line.replace(/#.*/s, '').trim().replace(/\s+/g, ' ');
  if (words === '') return 'blank';
  const [, id, from = '', to = '', forth = '', back = ''] = LINE.exec(words) ?? [];
  const [initiator, responder] = [parseAddress(from), parseAddress(to)];
  if (initiator === undefined || responder === undefined || Number(id) >= 2 ** 32) {
    const version = new RegExp(`^${LABEL}(\\d+) `, 'i').exec(words)?.[1];
    return version !== undefined && Number(version) !== VERSION ? 'otherVersion' : 'malformed';
  }
  const [initiatorKey, responderKey] = [Buffer.from(forth, 'hex'), Buffer.from(back, 'hex')];
  return { id: Number(id), initiator, responder, initiatorKey, responderKey };
}
