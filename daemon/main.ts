#!/usr/bin/env node
/** meshwardd: one node of a mesh. It takes its signals before it loads the rest, since a SIGHUP would kill it till then. */
import { once } from 'node:events';

const LOG_WAIT_MS = 1000;

let missedHangUp = false;
let hangUp = () => {
  missedHangUp = true;
};
process.on('SIGHUP', () => hangUp());
const stop = Promise.race(['SIGTERM', 'SIGINT'].map((signal) => once(process, signal)));

const { run } = await import('./run.ts');
process.exitCode = await run({
  stop,
  onHangUp(listener) {
    hangUp = listener;
    if (missedHangUp) listener();
    missedHangUp = false;
  },
});
// Lines that nobody reads would keep the process alive.
setTimeout(() => process.stderr.writableLength > 0 && process.exit(), LOG_WAIT_MS).unref();
