/** The bytes of a capture, from a file or a pipe, as they come. */
import { createReadStream, fstatSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { BadInput, causeOf, codeOf, printable } from '../base/errors.ts';

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);

export function sourceName(path: string): string {
  return path === '-' ? 'standard input' : printable(path);
}

/** Whether the capture comes through a pipe, and so may still be in progress. */
export function isLive(path: string): boolean {
  try {
    return !(path === '-' ? fstatSync(0) : statSync(path)).isFile();
  } catch {
    return false;
  }
}

/** `-` is standard input. What gzip has packed is unpacked. */
export async function* piecesOf(path: string): AsyncGenerator<Buffer> {
  const stream = path === '-' ? process.stdin : createReadStream(path);
  try {
    yield* unpacked(stream[Symbol.asyncIterator]());
  } catch (error) {
    const cause = codeOf(error)?.startsWith('Z_') ? `its gzip data is damaged (${causeOf(error)})` : causeOf(error);
    throw new BadInput(`cannot read ${sourceName(path)}: ${cause}`);
  } finally {
    stream.destroy();
  }
}

async function* unpacked(pieces: AsyncIterableIterator<Buffer>): AsyncGenerator<Buffer> {
  let head = Buffer.alloc(0);
  while (head.length < GZIP_MAGIC.length) {
    const next = await pieces.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all() {
    yield head;
    yield* pieces;
  }
  if (!GZIP_MAGIC.equals(head.subarray(0, GZIP_MAGIC.length))) return yield* all();
  // This flush gives all that a cut-off file holds. Errors reach us through the stream, not the callback.
  yield* pipeline(all, createGunzip({ finishFlush: constants.Z_SYNC_FLUSH }), () => {});
}
