/** `meshward inject`: adds an attacker to a running network. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatAddress } from '../base/address.ts';
import { BadInput, causeOf, Failure } from '../base/errors.ts';
import { type Flags, flag, valued } from '../base/input/flags.ts';
import { check, labelled } from '../base/input/source.ts';
import type { Channel } from '../runtime/control/channel.ts';
import { talkTo } from '../runtime/control/socket.ts';
import { attackChoice, imageName } from '../runtime/node/choices.ts';
import { loadRegistry } from '../runtime/plugins/flag.ts';
import type { Registry } from '../runtime/plugins/registry.ts';
import type { Command } from '../runtime/usage/command.ts';
import { PROGRAM } from '../testbed/compose/protocol.ts';
import { LAB_SOCKET, liveLabFolders, pidOf } from '../testbed/lab/folder.ts';
import type { LabCommands } from '../testbed/lab/lab.ts';
import type { Intruder } from '../testbed/live/intruder.ts';
import { docker, fetchImage, lastLineOf, shortId, startGuest } from './docker.ts';

/** The `meshward run` that is meant, if any. */
function findLab({ pid, file }: Flags): string | undefined {
  if (file !== undefined) return undefined;
  const labs = liveLabFolders().filter(
    (folder) => existsSync(join(folder, LAB_SOCKET)) && (pid === undefined || pid === String(pidOf(folder))),
  );
  if (labs.length > 1)
    throw new BadInput(`several networks are running; choose one with --pid: ${labs.map(pidOf).join(', ')}`);
  if (pid !== undefined && labs.length === 0)
    throw new BadInput('--pid: no `meshward run` of yours has that process id');
  return labs[0];
}

function intoLab(folder: string, intruder: Intruder): Promise<string> {
  return talkTo(join(folder, LAB_SOCKET), async (lab: Channel<LabCommands>) => {
    await lab.call('vet', intruder).catch((error) => {
      throw lab.isOpen ? new BadInput(causeOf(error)) : error;
    });
    const { name, address, near } = await lab.call('inject', intruder);
    return `${name} (${formatAddress(address)}) has joined beside ${near.join(' and ')}.`;
  });
}

async function intoCompose(file: unknown, { attack, near = '' }: Intruder, registry: Registry): Promise<string> {
  const guest = typeof attack === 'string' ? undefined : attack;
  const variables = guest ? { IMAGE: guest.image, INSIDER: guest.insider ? 'yes' : '' } : { ATTACK: attack };
  const settings = Object.entries({ ...variables, NEAR: near }).flatMap((pair) => ['--env', pair.join('=')]);
  const compose = ['compose', ...(file === undefined ? [] : [`--file=${file}`])];

  const vetted = docker(...compose, 'exec', '-T', ...settings, 'conductor', ...PROGRAM, 'vet');
  const refusal = /^meshward: (.*)/ms.exec(vetted.stderr ?? '')?.[1];
  if (vetted.status === 2 && refusal) throw new BadInput(refusal.trim());
  if (vetted.status !== 0) {
    const answer = vetted.error ? 'there is no docker command' : `Compose says: ${vetted.stderr.trim()}`;
    if (guest) throw new Failure(`--image needs a running Compose network, and ${answer}`);
    // Only a network knows its plug-ins. Without one, a mistake in the attack is still worth telling.
    check(labelled('', attack), attackChoice(registry));
    throw new Failure(`no test network is running: there is no \`meshward run\`, and ${answer}`);
  }
  if (guest) fetchImage(guest.image);
  const run = ['run', '--detach', '--rm', ...settings, 'attacker', 'attacker', '--once'];
  const container = lastLineOf('start the attacker', ...compose, ...run);
  if (guest) return startGuest(container, guest);
  return `The attacker’s container has started. To remove it: docker stop ${shortId(container)}`;
}

function attackIn(flags: Flags): Intruder['attack'] {
  const image = flag(flags, 'image', imageName);
  const command = (flags._ as string[]).slice(1);
  if (image !== undefined && flags.attack !== undefined)
    throw new BadInput('name an attack or an --image, not both; a command for the image comes after --');
  if (image !== undefined) return { image, command, insider: flags.insider === true };
  if (flags.attack === undefined) throw new BadInput('name an attack, such as blackhole, or an --image');
  if (flags.insider || command.length > 0) throw new BadInput('--insider and a command are for an --image');
  return String(flags.attack);
}

export const inject: Command = {
  name: 'inject',
  describe: 'Add an attacker to a running `meshward run`, or to the Compose network',
  positionals: { '[attack]': 'See `meshward list`' },
  flags: {
    near: valued('The nodes that it hears, and that hear it [default: the source of each flow]'),
    image: {
      ...valued('Under Compose, a Docker image to run as the attacker; its command may follow --'),
      conflicts: 'pid',
    },
    insider: { type: 'boolean', describe: 'Give that image a certified identity' },
    pid: valued('The `meshward run` to join, if there are several'),
    file: { ...valued('The Compose file, if it is not the one in this folder'), alias: 'f', conflicts: 'pid' },
  },
  examples: {
    'meshward inject blackhole --near a,b': 'A black hole joins beside the nodes a and b',
    'meshward inject --image my-tool --near a -- python3 attack.py': 'A container of your own joins beside a',
  },
  async handler(flags) {
    const registry = await loadRegistry(flags);
    const intruder = { attack: attackIn(flags), near: flags.near as string | undefined };
    const lab = flags.image === undefined ? findLab(flags) : undefined;
    process.stdout.write(`${await (lab ? intoLab(lab, intruder) : intoCompose(flags.file, intruder, registry))}\n`);
  },
};
