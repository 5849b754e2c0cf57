/** Runs the docker command for `inject`, and starts a user's own container on the radio of a Compose network. */
import { type SpawnSyncReturns, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Address, parseAddress } from '../base/address.ts';
import { BadInput, Failure } from '../base/errors.ts';
import type { Guest } from '../runtime/node/choices.ts';
import { type ContainerSpec, guestSpec, SANDBOX, setupSpec } from '../testbed/compose/guest.ts';
import { say } from './progress.ts';

/** A guest that exits within this time has failed to start. */
const STARTUP_MS = 3000;
const OUTPUT_SHOWN = 2000;

function flagsOf({ network_mode, environment = {}, ...rest }: ContainerSpec): string[] {
  const settings = { ...rest, network: network_mode, env: Object.entries(environment).map((pair) => pair.join('=')) };
  return Object.entries(settings).flatMap(([key, values]) =>
    [values].flat().map((value) => `--${key.replace('_', '-')}=${value}`),
  );
}

/** Pulls the image if the engine does not have it. */
export function fetchImage(image: string): void {
  if (docker('image', 'inspect', image).status === 0) return;
  say(`Pulling ${image}…`);
  const { status, stderr } = docker('pull', '--quiet', image);
  if (status !== 0)
    throw new BadInput(`--image: Docker has no image ${image}, and cannot pull it; build it first.\n${stderr.trim()}`);
}

/** `radio` is the id of a container that waits for this guest. Returns the message for the user. */
export async function startGuest(radio: string, guest: Guest): Promise<string> {
  const ours = [radio];
  try {
    const image = lastLineOf('find the radio', 'inspect', '--format={{.Image}}', radio);
    const sandbox = lastLineOf('start the sandbox', 'run', '--detach', '--rm', ...flagsOf(SANDBOX), image);
    ours.push(sandbox);
    const setup = flagsOf(setupSpec(`container:${sandbox}`, `container:${radio}`));
    const dotted = lastLineOf('connect the radio', 'run', '--rm', ...setup, image);
    const flags = flagsOf(guestSpec(`container:${sandbox}`, parseAddress(dotted) as Address, guest));
    const command = [guest.command ?? []].flat();
    const id = lastLineOf('make the container', 'create', '--rm', ...flags, guest.image, ...command);
    await watchStart(id, guest.image);
    return `${guest.image} has joined as ${dotted}. To read its output: docker logs -f ${shortId(id)}\nTo remove it: docker stop ${shortId(id)}`;
  } catch (error) {
    docker('rm', '--force', ...ours);
    throw error;
  }
}

/** Docker removes the container when it exits, so its output is collected from the start. */
async function watchStart(id: string, image: string): Promise<void> {
  const client = spawn('docker', ['start', '--attach', id], { stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  let output = '';
  for (const stream of [client.stdout, client.stderr])
    stream.setEncoding('utf8').on('data', (text) => {
      output = (output + text).slice(-OUTPUT_SHOWN);
    });
  const closed = once(client, 'close');
  const hasEnded = (withinMs: number) => Promise.race([closed, sleep(withinMs, undefined, { ref: false })]);
  const isRunning = () => docker('inspect', '--format={{.State.Running}}', id).stdout.trim() === 'true';
  while (!(await hasEnded(100)) && !isRunning());
  const [status] = (await hasEnded(STARTUP_MS)) ?? [];
  // Any other signal would be passed on to the container.
  if (status === undefined) client.kill('SIGKILL');
  else throw new Failure(`the container of ${image} exited at once, with status ${status}\n${output}`.trim());
}

export function docker(...words: string[]): SpawnSyncReturns<string> {
  return spawnSync('docker', words, { encoding: 'utf8' });
}

/** The last line that a command prints, such as a container's id. `purpose` completes "Docker could not". */
export function lastLineOf(purpose: string, ...words: string[]): string {
  const { status, stdout, stderr } = docker(...words);
  if (status !== 0) throw new Failure(`Docker could not ${purpose}: ${stderr.trim()}`);
  return stdout.trim().split('\n').at(-1) ?? '';
}

export function shortId(container: string): string {
  return container.replace(/^([0-9a-f]{12})[0-9a-f]{52}$/, '$1');
}
