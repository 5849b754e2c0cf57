import { Channel, toJson } from '../control/channel.ts';
import { dial } from '../control/socket.ts';
import { valued } from '../input/flags.ts';
import { choice } from '../input/schema.ts';
import { check, labelled } from '../input/source.ts';
import type { Command } from './command.ts';
import type { Daemon } from './ctl/action.ts';
import { ping, trace } from './ctl/probes.ts';
import { neighbors, routes, status, watch } from './ctl/views.ts';

const ACTIONS = { status, neighbors, routes, ping, trace, watch };
const NAMES = Object.keys(ACTIONS) as (keyof typeof ACTIONS)[];

export const ctl: Command = {
  command: 'ctl <action> [address]',
  describe: 'Talk to a running meshwardd',
  builder: (yargs) =>
    yargs
      .positional('action', { type: 'string', describe: NAMES.join(', ') })
      .positional('address', { type: 'string', describe: 'Whom to ping or trace' })
      .options({
        control: {
          ...valued('The daemon’s control socket'),
          demandOption: true,
          ...(process.env.MESHWARD_CONTROL && { default: process.env.MESHWARD_CONTROL }),
        },
        json: { type: 'boolean', describe: 'Print JSON, one value a line' },
        count: valued('Pings to send [default: 3]'),
        timeout: valued('How long to wait for each answer [default: 5s]'),
        all: { type: 'boolean', describe: 'Watch every event, those of each packet too' },
      })
      .example('$0 ctl ping 10.77.0.3 --control a.sock', ''),
  async handler(flags) {
    const name = check(
      labelled('ctl', flags.action === 'neighbours' ? 'neighbors' : flags.action),
      choice(NAMES, 'action'),
    );
    const action = ACTIONS[name](flags);
    const socket = await dial(String(flags.control));
    const daemon: Daemon = new Channel(socket, socket);
    await action(daemon, (value, text) => process.stdout.write(flags.json ? `${toJson(value)}\n` : text)).finally(() =>
      daemon.close(),
    );
  },
};
