/** Runs one target on each input from fuzz/engine.c. `HITS` comes from fuzz/instrument.js. */
import { mkdirSync, readSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { TARGETS } from './targets.js';

const [INPUTS, ANSWERS] = [100, 101];
/** Beside the heap, which has its own limit. */
const MAX_BUFFER_BYTES = 512 * 2 ** 20;

function read(length) {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; ) at += readSync(INPUTS, bytes, at, length - at) || process.exit();
  return bytes;
}

const [name, corpus, scratch] = process.argv.slice(2);
const target = TARGETS[name];
mkdirSync(corpus, { recursive: true });
for (const [index, seed] of target.seeds().entries()) writeFileSync(join(corpus, `seed-${index}`), seed);

writeSync(ANSWERS, Uint32Array.of(HITS.length));
for (let count = 0; ; count++) {
  const input = read(new Uint32Array(read(4).buffer)[0]);
  HITS.fill(0);
  await target.run(input, scratch);
  if (count % 16 === 0 && process.memoryUsage().arrayBuffers > MAX_BUFFER_BYTES) throw new Error('a huge allocation');
  writeSync(ANSWERS, HITS);
}
