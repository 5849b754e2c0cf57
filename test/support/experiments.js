/** The sample experiment, and the files that a sweep of it writes. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SAMPLE = fileURLToPath(new URL('../samples/experiment-1.yaml', import.meta.url));

/** The text of each file that a whole sweep writes. */
export function published(folder) {
  const names = ['results.jsonl', 'runs.csv', 'summary.csv', 'report.html'];
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}
