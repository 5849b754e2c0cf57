// Installs the dependencies if they are missing or stale, then compiles into an empty dist/.
// It runs before `npm start` and `npm test`, and as `prepare`, so it may use nothing but Node.js itself.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readFileSync, realpathSync, rmSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { name, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const { env } = process;
const QUIETLY = '--ignore-scripts --no-audit --no-fund';

/** @param {string} command */
function run(command) {
  // npm hands its flags down, and these would send another npm astray.
  const astray = /^npm_config_(global|location|dry_run|allow_scripts)$/i;
  const kept = Object.fromEntries(Object.entries(env).filter(([key]) => !astray.test(key)));
  // Standard output is kept for results.
  const { status } = spawnSync(command, { shell: true, env: kept, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} path */
function modifiedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** @param {string} path */
function leadsHere(path) {
  return existsSync(path) && realpathSync(path) === realpathSync('.');
}

async function build() {
  const compiler = 'node_modules/typescript/bin/tsc';
  if (!modifiedAt(compiler) || modifiedAt('package-lock.json') > modifiedAt('node_modules/.package-lock.json') + 2000)
    run(`npm ci --include=dev ${QUIETLY}`);
  rmSync('dist', { recursive: true, force: true });
  run(`node ${compiler}`);
  await import('./bundle.js');
  for (const program of Object.values(bin)) chmodSync(program, 0o755);
}

/**
 * The `npm install` that npm runs in its clone of a git URL inherits --global. It then replaces the package's folder,
 * dependencies and all, with a link to the clone, which is about to be deleted. This puts a real folder back.
 * The first npm may still be unpacking there, so the folder is made elsewhere, and copied over what it finds.
 */
function mendGlobalInstall() {
  const below = join(process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  const installed = join(env.npm_config_global_prefix, below);
  if (!leadsHere(installed)) return;
  unlinkSync(installed);
  run(`npm install --global --install-links --prefix .staged ${QUIETLY} .`);
  cpSync(join('.staged', below), installed, { recursive: true, verbatimSymlinks: true });
}

// From a git URL, `prepare` runs twice: at the end of that `npm install`, and when npm packs the clone.
const installingInClone = env._PACOTE_NO_PREPARE_ && env.npm_lifecycle_event === 'prepare' && leadsHere(env.INIT_CWD);
// It also runs at each `npx meshward` in a checkout, where a network may be running from dist/.
const onlyRunning = env.npm_command === 'exec' && existsSync(bin[name]);

if (installingInClone) mendGlobalInstall();
else if (!onlyRunning) await build();
