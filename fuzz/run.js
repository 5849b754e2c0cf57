// node fuzz/run.js [--seconds 30] [--input FILE] [TARGET…]: see docs/fuzzing.md.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { bundleWorker } from './instrument.js';

const FOLDER = '.cache/fuzz';
const HANG_SECONDS = 10;
const HEAP_MEGABYTES = 512;

function refuse(text) {
  console.error(`fuzz: ${text}`);
  process.exit(2);
}

function parseFlags() {
  try {
    const options = { seconds: { type: 'string', default: '30' }, input: { type: 'string' } };
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

function buildEngine() {
  const folders = readdirSync('/usr/lib').filter((name) => name.startsWith('llvm-'));
  const library = process.env.LIBFUZZER ?? folders.map((name) => `/usr/lib/${name}/lib/libFuzzer.a`).find(existsSync);
  if (!library) refuse('libFuzzer.a is missing: install g++ and libfuzzer-14-dev, or give its path in LIBFUZZER');
  const words = ['-O2', '-o', `${FOLDER}/engine`, 'fuzz/engine.c', library, '-lstdc++', '-lm', '-pthread'];
  if (spawnSync('gcc', words, { stdio: 'inherit' }).status !== 0) refuse('gcc cannot build fuzz/engine.c; install g++');
}

/** Returns whether it found nothing. */
function fuzz(name, seconds, input) {
  const [corpus, scratch] = [`${FOLDER}/corpus/${name}`, mkdtempSync(join(tmpdir(), 'meshward-fuzz-'))];
  const worker = [process.execPath, `--max-old-space-size=${HEAP_MEGABYTES}`, `${FOLDER}/worker.js`];
  worker.push(name, corpus, scratch);
  const flags = {
    max_total_time: seconds,
    timeout: HANG_SECONDS,
    dict: `${FOLDER}/words`,
    artifact_prefix: `${FOLDER}/findings/${name}-`,
  };
  const words = [...Object.entries(flags).map(([flag, value]) => `-${flag}=${value}`), input ?? corpus, ...worker];
  const env = { ...process.env, WORKER_WORDS: worker.length };
  const { status, stderr } = spawnSync(`${FOLDER}/engine`, words, { env, encoding: 'utf8', maxBuffer: 2 ** 30 });
  rmSync(scratch, { recursive: true });
  const [, runs, reached] = /^#(\d+)\s+DONE\s+cov: (\d+)/m.exec(stderr) ?? [];
  if (status !== 0)
    console.log(`${name}: FAILED\n${stderr.replace(/^(#\d|INFO:|WARNING:|Dictionary:|0x|base64:).*\n/gim, '')}`);
  else console.log(`${name}: no fault${runs ? ` in ${runs} inputs, which reached ${reached} branches` : ''}`);
  return status === 0;
}

const { values, positionals } = parseFlags();
const input = values.input && resolve(values.input);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const known = readdirSync('fuzz/targets').map((file) => file.replace('.js', ''));
const unknown = positionals.find((name) => !known.includes(name));
if (unknown !== undefined) refuse(`there is no target ${unknown}; there are ${known.join(', ')}`);
if (!/^[1-9]\d*$/.test(values.seconds)) refuse('--seconds takes a whole number, such as 60');
if (input && (positionals.length !== 1 || !existsSync(input))) refuse('--input takes a file, and needs one target');

mkdirSync(`${FOLDER}/findings`, { recursive: true });
buildEngine();
writeFileSync(`${FOLDER}/words`, (await bundleWorker(FOLDER)).map((word) => `"${word}"\n`).join(''));
const clean = (positionals.length > 0 ? positionals : known).map((name) => fuzz(name, values.seconds, input));
process.exitCode = clean.every(Boolean) ? 0 : 1;
