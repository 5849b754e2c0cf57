import { defineConfig } from 'vitest/config';

// As in src/cli/main.ts: V8 would spend longer on inlining large functions than the tests' simulations take.
const execArgv = ['--max-inlined-bytecode-size=60', '--max-inlined-bytecode-size-cumulative=150'];

const project = (name, options) => ({ test: { name, execArgv, ...options } });

const SYSTEM = { testTimeout: 600_000, hookTimeout: 600_000, fileParallelism: false, sequence: { groupOrder: 2 } };
/** The system tests whose outcome does not hang on real time. .ci/run runs them beside the others. */
const UNHURRIED =
  'test/system/{agreement,barrage,carried,completion,compose-files,config,decode,dissector,keylog,matrix,netem,ns2,plugin,poll,reproduce,sweep,sweep-resume,systemd,tun,windows}.test.js';

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // Virtual time only. The files share their modules, which then load and warm up once.
      project('unit', {
        include: ['test/**/*.test.js'],
        exclude: ['test/{process,system}/**'],
        testTimeout: 60_000,
        isolate: false,
      }),
      // Real processes on loopback, from dist/.
      project('process', { include: ['test/process/*.test.js'], testTimeout: 300_000, sequence: { groupOrder: 1 } }),
      // Root and Debian packages: .ci/run installs them.
      project('system', { include: ['test/system/*.test.js'], exclude: [UNHURRIED], ...SYSTEM }),
      project('unhurried', { include: [UNHURRIED], ...SYSTEM }),
    ],
  },
});
