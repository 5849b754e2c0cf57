/** The hashes by which a stored run is known to be reusable. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../base/package-file.ts';
import type { Task } from './simulate.ts';

export function digestOf(value: Task | readonly string[]): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 24);
}

const SIMULATE = 'src/experiments/sweep/simulate';

/** A digest of the simulator and all of our code that it imports: whoever changes a defense must get new results. */
export function simulatorDigest(): string {
  const entry = extname(import.meta.url) === '.ts' ? `${SIMULATE}.ts` : `dist/${SIMULATE}.js`;
  const modules = new Set([pathToFileURL(packageFile(entry)).href]);
  const texts: string[] = [];
  for (const module of modules) {
    const text = readFileSync(new URL(module), 'utf8').replaceAll('\r\n', '\n');
    for (const [, path = ''] of text.matchAll(/(?: from |\bimport\()['"](\.\.?\/[^'"]+)['"]/g))
      modules.add(new URL(path, module).href);
    texts.push(text);
  }
  return digestOf(texts);
}
