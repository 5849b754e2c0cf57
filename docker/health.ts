import { rmSync, writeFileSync } from 'node:fs';
import { HEALTH_FILE } from '../src/testbed/compose/protocol.ts';

const BEAT_MS = 2000;

/** Keeps fresh the file that the container's health check looks at, until the returned function is called. */
export function reportHealthy(): () => void {
  const beat = () => writeFileSync(HEALTH_FILE, '');
  const timer = setInterval(beat, BEAT_MS);
  beat();
  return () => {
    clearInterval(timer);
    rmSync(HEALTH_FILE, { force: true });
  };
}
