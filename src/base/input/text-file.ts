/** Reads a user's text file, however their editor saved it. */
import { isUtf8 } from 'node:buffer';
import { readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { BadInput, causeOf, codeOf } from '../errors.ts';
import { withFile } from '../files.ts';

export const MEGABYTE = 2 ** 20;

export interface TextFile {
  readonly file: string;
  /** With `\n` line ends and no byte-order mark. */
  readonly text: string;
  /** It is in a legacy code page, and U+FFFD stands for each letter beyond ASCII. */
  readonly legacy: boolean;
}

/** The file may be gzipped. */
export function openText(file: string, maxMegabytes: number): TextFile {
  return decodeText(file, unzipped(file, readBounded(file, maxMegabytes), maxMegabytes));
}

export function readText(file: string, maxMegabytes: number): string {
  return certainText(openText(file, maxMegabytes));
}

/** A legacy code page does no harm in a comment. Elsewhere, which letter was meant is anyone's guess. */
export function certainText({ file, text, legacy }: TextFile): string {
  if (!legacy) return text;
  const line = text.split('\n').findIndex((content) => content.replace(/^\s*#.*|\s#[^'"]*$/, '').includes('\ufffd'));
  if (line < 0) return text;
  throw new BadInput(
    `${file}:${line + 1}: this line is in a legacy code page, and we cannot tell which; save it as UTF-8`,
  );
}

export function tooLarge(file: string, maxMegabytes: number): BadInput {
  return new BadInput(`${file}: larger than the limit of ${maxMegabytes} MB`);
}

function unzipped(file: string, bytes: Buffer, maxMegabytes: number): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: maxMegabytes * MEGABYTE });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(file, maxMegabytes);
    throw new BadInput(`${file}: cannot unzip it: ${causeOf(error)}`);
  }
}

/** Stops at the limit, so that a pipe or a device without an end is refused too. */
function readBounded(file: string, maxMegabytes: number): Buffer {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    withFile(file, 'r', (descriptor) => {
      for (let count = 1; count > 0 && size <= maxMegabytes * MEGABYTE; size += count) {
        const chunk = Buffer.allocUnsafe(64 * 1024);
        count = readSync(descriptor, chunk);
        chunks.push(chunk.subarray(0, count));
      }
    });
  } catch (error) {
    throw new BadInput(`${file}: cannot read it: ${causeOf(error)}`);
  }
  if (size > maxMegabytes * MEGABYTE) throw tooLarge(file, maxMegabytes);
  return Buffer.concat(chunks);
}

function decodeText(file: string, bytes: Buffer): TextFile {
  const utf16 = utf16Of(bytes);
  const text = new TextDecoder(utf16 ?? 'utf-8')
    .decode(bytes)
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00a0\u202f]/g, ' ');
  const lineOf = (index: number) => text.slice(0, index).split('\n').length;
  if (text.includes('\0'))
    throw new BadInput(`${file}:${lineOf(text.indexOf('\0'))}: not a text file; save it as UTF-8`);
  return { file, text: unwrapped(text), legacy: !utf16 && !isUtf8(bytes) };
}

/** Blanks Markdown's code fence around pasted text, and lines of `//` comment in JSON. Line numbers stay. */
function unwrapped(text: string): string {
  const bare = /^\s*```/.test(text) ? text.replace(/^[ \t]*```.*/gm, '') : text;
  return /^\s*(\{|\/\/)/.test(bare) ? bare.replace(/^[ \t]*\/\/.*/gm, '') : bare;
}

/** By the byte-order mark, or else by the zero byte in a first character from ASCII. */
function utf16Of([first, second]: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}
