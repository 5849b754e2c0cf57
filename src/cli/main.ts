#!/usr/bin/env node
/** meshward: runs, attacks and defends test networks. */
import { setFlagsFromString } from 'node:v8';
import { codeOf, reportFatal } from '../base/errors.ts';
import { parserFor } from '../runtime/usage/command-line.ts';
import { answer, helpRequestIn } from '../runtime/usage/help-request.ts';
import { loadProgram } from './program.ts';

// V8 would spend longer on inlining large functions than a simulation takes: a third of all the CPU time.
setFlagsFromString('--max-inlined-bytecode-size=60 --max-inlined-bytecode-size-cumulative=150');

// A reader such as `head` may leave early.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : reportFatal('meshward', error)));

try {
  const words = process.argv.slice(2);
  const request = helpRequestIn(words);
  const program = await loadProgram((request?.words ?? words)[0]);
  if (request) process.stdout.write(answer(program, request));
  else await parserFor(program, words).parseAsync();
} catch (error) {
  process.exitCode = reportFatal('meshward', error);
}
