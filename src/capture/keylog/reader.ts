/** The keys of a key log, which may still be growing. */
import { readSync, statSync } from 'node:fs';
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { BadInput, causeOf, printable } from '../../base/errors.ts';
import { withFile } from '../../base/files.ts';
import { plural } from '../../base/formatting.ts';
import type { SessionKeys } from '../../core/crypto/session.ts';
import { parseLine, textOf } from '../../runtime/keylog/format.ts';

/** Beyond this many sessions, the oldest is forgotten. Each has two keys. */
export const MAX_SESSIONS = 100_000;
/** The rest of a longer line is not looked at. */
const MAX_LINE_LENGTH = 1024;
const PIECE_BYTES = 65_536;

const FAULTS = { malformed: 'no session’s keys', otherVersion: 'a format that needs a later Meshward' };

/** One direction of a session, as a sealed frame names it. */
export interface Direction {
  readonly source: Address;
  readonly destination: Address;
  readonly session: number;
}

export const directionKey = ({ source, destination, session }: Direction): string =>
  `${source} ${destination} ${session}`;

/** How far one file has been read. */
interface ReadPosition {
  readonly inode: number;
  bytes: number;
  lines: number;
  /** What has come of a line that has not ended. */
  rest: string;
}

/** No message quotes the file, since a damaged line may hold most of a key. */
export class KeyLogReader {
  private readonly keys = new Cache<string, Uint8Array>({ now: 0 }, 2 * MAX_SESSIONS);
  private readonly skipped = new Map<keyof typeof FAULTS, { count: number; readonly firstLine: number }>();
  private position: ReadPosition | undefined;
  private readonly piece = Buffer.alloc(PIECE_BYTES);

  /** Beside a capture that `isLive`, the file need not exist yet. */
  constructor(
    private readonly path: string,
    isLive = false,
  ) {
    this.readMore();
    if (!this.position && !isLive) throw this.unreadable('no such file or folder');
    const [fault] = this.skipped;
    if (fault && this.keys.values().length === 0)
      throw new BadInput(`--keylog: ${path} has no key to use: line ${fault[1].firstLine} holds ${FAULTS[fault[0]]}`);
  }

  /** If the key is not known, what the file has gained is read first. */
  keyFor(direction: Direction): Uint8Array | undefined {
    const name = directionKey(direction);
    if (!this.keys.has(name)) this.readMore();
    return this.keys.get(name);
  }

  /** What the user should know of the parts that could not be read. */
  notes(): string[] {
    const name = printable(this.path);
    if (!this.position) return [`the key log ${name} does not exist`];
    const { lines, rest } = this.position;
    const notes = [...this.skipped].map(
      ([fault, { count, firstLine }]) =>
        `skipped ${plural(count, 'line')} of ${name} with ${FAULTS[fault]}; the first is line ${firstLine}`,
    );
    const last = parseLine(rest);
    if (typeof last === 'string' && last !== 'blank') notes.push(`${name} is cut off in line ${lines + 1}`);
    return notes;
  }

  private readMore(): void {
    try {
      const stats = statSync(this.path, { throwIfNoEntry: false });
      if (!stats) return;
      if (!stats.isFile()) throw new Error('name an ordinary file');
      // A file that was replaced or emptied is read from its start.
      if (this.position?.inode !== stats.ino || stats.size < this.position.bytes)
        this.position = { inode: stats.ino, bytes: 0, lines: 0, rest: '' };
      if (stats.size > this.position.bytes) this.readFrom(this.position);
    } catch (error) {
      throw this.unreadable(causeOf(error));
    }
  }

  private readFrom(position: ReadPosition): void {
    withFile(this.path, 'r', (descriptor) => {
      const read = () => readSync(descriptor, this.piece, 0, PIECE_BYTES, position.bytes);
      for (let count = read(); count > 0; count = read()) {
        position.bytes += count;
        // A carriage return at the very end may be the first half of a line's end.
        const lines = (position.rest + textOf(this.piece.subarray(0, count))).split(/\r?\n|\r(?!$)/);
        position.rest = (lines.pop() as string).slice(0, MAX_LINE_LENGTH);
        for (const line of lines) this.take(line.slice(0, MAX_LINE_LENGTH), ++position.lines);
      }
    });
    // A line ends in a key of fixed length, so one that is half written cannot pass for a whole one.
    const last = parseLine(position.rest);
    if (typeof last !== 'string') this.add(last);
  }

  private take(text: string, number: number): void {
    const line = parseLine(text);
    if (typeof line !== 'string') this.add(line);
    else if (line !== 'blank') {
      const tally = this.skipped.get(line) ?? { count: 0, firstLine: number };
      tally.count++;
      this.skipped.set(line, tally);
    }
  }

  private add({ id: session, initiator, responder, initiatorKey, responderKey }: SessionKeys): void {
    this.keys.set(directionKey({ source: initiator, destination: responder, session }), initiatorKey);
    this.keys.set(directionKey({ source: responder, destination: initiator, session }), responderKey);
  }

  private unreadable(cause: string): BadInput {
    return new BadInput(`--keylog: cannot read ${this.path}: ${cause}`);
  }
}
