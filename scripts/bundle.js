// Replaces each program's compiled entry with a bundle, which starts in half the time that its 400 modules take.
import { rmSync } from 'node:fs';
import { build } from 'rolldown';

const PROGRAMS = ['src/cli/main', 'daemon/main', 'docker/main', 'src/experiments/sweep/worker'];
/** In the same bundle, so that a plug-in and the program that loads it share one copy. */
const LIBRARY = 'src/library/main';
/** At the depth of any other module, for the paths that are relative to one. */
const CHUNKS = 'src/chunks';

await import('./page.js');
rmSync(`dist/${CHUNKS}`, { recursive: true, force: true });
await build({
  input: Object.fromEntries([...PROGRAMS, LIBRARY].map((entry) => [entry, `${entry}.ts`])),
  platform: 'node',
  // The logger finds its own files at run time, and the rest is loaded only when it is needed.
  external: ['pino', 'pino-pretty', 'koffi', 'prom-client', '@observablehq/plot', 'linkedom'],
  output: {
    dir: 'dist',
    comments: { legal: true, annotation: false, jsdoc: false },
    chunkFileNames: `${CHUNKS}/[name].js`,
  },
});
