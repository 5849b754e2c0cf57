/** The little Tcl that ns-2's generators write. It is taken apart, and never evaluated. */
import { firstLine, type Lines } from './lines.ts';

const TIMED = /^\$\w+\s+at\s+(\S+)\s+["{“]([^"}”]*)["}”]/i;
const NODE = /^\$\w+\((\d{1,9})\)$/;
const ORACLE = /^(\$god_?|set\s+god_?)\s/i;

export function isTcl(text: string): boolean {
  return /^(\$\w|set\s+\S+\s+\[)/i.test(firstLine(text));
}

/** Gets a command as words in lower case, its time if `$ns_ at` gives one, and the command as it was written. */
type Visitor = (words: string[], atMs: number | undefined, written: string) => void;

export function eachCommand(lines: Lines, visit: Visitor): void {
  const run = (command: string, atMs?: number) => {
    const tidy = command.trim();
    // setdest's lines for `$god_`, which give shortest paths, are most of a large file, and nothing that we need.
    if (tidy && !ORACLE.test(tidy)) visit(tidy.toLowerCase().split(/\s+/, 16), atMs, tidy);
  };
  lines.each((content) => {
    let rest = content.includes('\\$') ? content.replaceAll('\\$', '$') : content;
    while (rest) {
      const timed = TIMED.exec(rest);
      const end = timed ? timed[0].length : rest.indexOf(';') + 1 || rest.length + 1;
      if (timed) for (const command of (timed[2] as string).split(';')) run(command, lines.timeMs(timed[1]));
      else run(rest.slice(0, end - 1));
      rest = rest.slice(end).trimStart();
    }
  });
}

/** A node's number: 7 for `$node_(7)`. */
export function nodeNumber(word = ''): number | undefined {
  const digits = NODE.exec(word)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
