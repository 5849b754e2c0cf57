/** What the formats with one record a line have in common. */
import { BadInput, quote } from '../../../base/errors.ts';
import { MAX_COORDINATE, MAX_DURATION_MS } from '../../../base/input/quantities.ts';
import type { TextFile } from '../../../base/input/text-file.ts';

/** Walks the lines that hold more than a comment, and knows which one it is on. */
export class Lines {
  line = 1;

  constructor(private readonly input: TextFile) {}

  each(visit: (content: string) => void): void {
    const { text } = this.input;
    for (let start = 0, end = 0; start < text.length; start = end + 1, this.line++) {
      end = text.indexOf('\n', start);
      if (end < 0) end = text.length;
      const whole = text.slice(start, end);
      const comment = whole.indexOf('#');
      const content = (comment < 0 ? whole : whole.slice(0, comment)).trim();
      if (content) visit(content);
    }
  }

  fail(cause: string, line = this.line): never {
    throw new BadInput(`${this.input.file}:${line}: ${cause}`);
  }

  number(word: string | undefined, what: string, min: number, max: number): number {
    const value = word ? Number(word) : Number.NaN;
    if (value >= min && value <= max) return value;
    if (!word) this.fail(`missing: expected ${what}`);
    if (!Number.isNaN(value)) this.fail(`${quote(word)} is out of range for ${what}: ${min} to ${max}`);
    if (/^["']\S+["']$/.test(word)) return this.number(word.replace(/["']/g, ''), what, min, max);
    if (/\d,\d/.test(word)) this.fail(`${quote(word)} has a comma; write decimals with a point, and no separators`);
    this.fail(`expected ${what}, not ${quote(word)}`);
  }

  timeMs(word: string | undefined): number {
    return 1000 * this.number(word, 'a time in seconds', 0, MAX_DURATION_MS / 1000);
  }

  coordinate(word: string | undefined): number {
    return this.number(word, 'a coordinate in metres', -MAX_COORDINATE, MAX_COORDINATE);
  }
}

/** The first line that holds more than a comment. */
export function firstLine(text: string): string {
  return /^[ \t]*([^#\s][^#\n]*)/m.exec(text)?.[1]?.trim() ?? '';
}
