// Runs whole programs under GNU time, start-up and all, and sums up what was measured.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MESHWARD = fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url));

export const scratch = mkdtempSync(join(tmpdir(), 'meshward-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

export function measure(...command) {
  const report = join(scratch, 'time');
  const run = spawnSync('time', ['-o', report, '-f', '%U %S %e %M', ...command], { encoding: 'utf8' });
  if (run.status !== 0) throw new Error(`${command[0]} failed: ${run.error ?? run.stderr}`);
  const [user, system, seconds, kilobytes] = readFileSync(report, 'utf8').split(' ').map(Number);
  return { output: run.stdout, cpuSeconds: user + system, seconds, megabytes: kilobytes / 1024 };
}

export function simulate(scenario) {
  const file = join(scratch, 'scenario.json');
  writeFileSync(file, JSON.stringify(scenario));
  const run = measure(process.execPath, MESHWARD, 'sim', file, '--json');
  return { ...run, result: JSON.parse(run.output) };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
