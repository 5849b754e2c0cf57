/** Prints a command's notes and progress on standard error. */

const PLAIN_INTERVAL_MS = 5000;

export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** One line on standard error: redrawn in place on a terminal, and repeated now and then elsewhere. */
export class ProgressLine {
  private shownAt = -Infinity;

  show(text: string, done: number): void {
    const { stderr } = process;
    if (stderr.isTTY) {
      const bar = '█'.repeat(Math.round(20 * done)).padEnd(20, '·');
      stderr.write(`\r\x1b[K${`${bar} ${text}`.slice(0, (stderr.columns || 80) - 1)}`);
    } else if (performance.now() - this.shownAt >= PLAIN_INTERVAL_MS) {
      this.shownAt = performance.now();
      say(text);
    }
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
