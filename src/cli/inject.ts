import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Channel } from '../control/channel.ts';
import { talkTo } from '../control/socket.ts';
import { BadInput, causeOf, Failure } from '../input/errors.ts';
import { type Flags, valued } from '../input/flags.ts';
import { check, labelled } from '../input/source.ts';
import { PROGRAM } from '../lab/compose/protocol.ts';
import { LAB_SOCKET, liveLabFolders, pidOf } from '../lab/folder.ts';
import type { Intruder } from '../lab/intruder.ts';
import type { LabCommands } from '../lab/lab.ts';
import { attackChoice } from '../node/choices.ts';
import { formatAddress } from '../wire/address.ts';
import type { Command } from './command.ts';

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

function intoCompose(file: unknown, { attack, near = '' }: Intruder): string {
  const settings = ['--env', `ATTACK=${attack}`, '--env', `NEAR=${near}`];
  const docker = (...words: string[]) =>
    spawnSync('docker', ['compose', ...(file === undefined ? [] : [`--file=${file}`]), ...words], { encoding: 'utf8' });

  const vetted = docker('exec', '-T', ...settings, 'conductor', ...PROGRAM, 'vet');
  const refusal = /^meshward: (.*)/ms.exec(vetted.stderr ?? '')?.[1];
  if (vetted.status === 2 && refusal) throw new BadInput(refusal.trim());
  if (vetted.status !== 0) {
    // Only a network knows its plug-ins. Without one, a mistake in the attack is still worth telling.
    check(labelled('', attack), attackChoice);
    const answer = vetted.error ? 'there is no docker command' : `Compose says: ${vetted.stderr.trim()}`;
    throw new Failure(`no test network is running: there is no \`meshward run\`, and ${answer}`);
  }
  const started = docker('run', '--detach', '--rm', ...settings, 'attacker', 'attacker', '--once');
  if (started.status !== 0) throw new Failure(`Compose could not start the attacker: ${started.stderr.trim()}`);
  const container = started.stdout.trim().split('\n').at(-1) ?? '';
  const shortId = container.replace(/^([0-9a-f]{12})[0-9a-f]{52}$/, '$1');
  return `The attacker’s container has started. To remove it: docker stop ${shortId}`;
}

export const inject: Command = {
  command: 'inject <attack>',
  describe: 'Add an attacker to a running `meshward run`, or to the Compose network',
  builder: (yargs) =>
    yargs
      .positional('attack', { type: 'string', describe: 'See `meshward list`' })
      .options({
        near: valued('The nodes that it hears, and that hear it [default: the source of each flow]'),
        pid: valued('The `meshward run` to join, if there are several'),
        file: { ...valued('The Compose file, if it is not the one in this folder'), alias: 'f', conflicts: 'pid' },
      })
      .example('$0 inject blackhole --near a,b', 'A black hole joins beside the nodes a and b'),
  async handler(flags) {
    const intruder = { attack: String(flags.attack), near: flags.near as string | undefined };
    const lab = findLab(flags);
    process.stdout.write(`${lab ? await intoLab(lab, intruder) : intoCompose(flags.file, intruder)}\n`);
  },
};
