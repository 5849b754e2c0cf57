/** A throw-away Docker engine, with stand-ins for the images of Node.js and Python, and a checkout's worth of files to build from. */
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CACHE } from './programs.js';
import { ROOT } from './sandbox.js';

const TOOL = join(ROOT, 'test/system/tools/private-docker.sh');
const PYTHON_IMAGE = join(ROOT, 'test/system/tools/python-image.sh');
const CHECKOUT = [
  'compose.yaml',
  '.dockerignore',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'scripts',
  'src',
  'daemon',
  'docker',
  'scenarios',
  'examples',
];

/** The sandbox's folder becomes the project's. Returns the environment in which `docker` talks to the engine. */
export async function privateDocker(box) {
  const folder = mkdtempSync('/tmp/meshward-docker-');
  const tool = (verb) => box.output(['bash', TOOL, verb, folder]);
  box.cleanups.push(async () => {
    await tool('down');
    rmSync(folder, { recursive: true, force: true });
  });
  await tool('up');
  mkdirSync(CACHE, { recursive: true });
  for (const [verb, made] of [
    ['plugins', 'client/cli-plugins'],
    ['base-image', 'base.tar'],
  ]) {
    const [kept, used] = [join(CACHE, made), join(folder, made)];
    const cached = existsSync(kept);
    if (cached) cpSync(kept, used, { recursive: true });
    if (!cached || verb === 'base-image') await tool(verb);
    if (!cached) cpSync(used, kept, { recursive: true });
  }

  // The engine has no network, so the dependencies come along.
  await box.output(['cp', '-a', ...[...CHECKOUT, 'node_modules'].map((name) => join(ROOT, name)), box.folder]);
  const engine = {
    DOCKER_HOST: `unix://${folder}/docker.sock`,
    DOCKER_CONFIG: join(folder, 'client'),
    NODE_IMAGE: 'local/node-base',
  };
  const { status, stderr } = await box.start(['bash', PYTHON_IMAGE], engine).ended;
  if (status !== 0) throw new Error(`cannot make the stand-in for Python’s image:\n${stderr}`);
  return engine;
}

/** The start of a command that runs in the engine's network, where the published ports are. */
export const inEngine = ({ DOCKER_CONFIG }) => ['bash', TOOL, 'exec', dirname(DOCKER_CONFIG)];
