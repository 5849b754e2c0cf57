/** `meshward ctl`: talks to a running daemon over its control socket. */
import { valued } from '../../base/input/flags.ts';
import { toJson } from '../../runtime/control/channel.ts';
import { talkTo } from '../../runtime/control/socket.ts';
import type { Command } from '../../runtime/usage/command.ts';
import type { CtlAction, DaemonChannel, Print } from './action.ts';
import { ping, trace } from './ping-trace.ts';
import { neighbors, routes, status, watch } from './queries.ts';

const ADDRESS = 'A node’s address in the mesh';
const TIMEOUT = valued('How long to wait for each answer [default: 5s]');

function asking(action: CtlAction): Command['handler'] {
  return async (flags) => {
    const talk = action(flags);
    const print: Print = (value, text) => process.stdout.write(flags.json ? `${toJson(value)}\n` : text);
    await talkTo(String(flags.control), (daemon: DaemonChannel) => talk(daemon, print));
  };
}

const ACTIONS: Command[] = [
  {
    name: 'status',
    describe: 'Show its settings and counters, and whom it distrusts',
    examples: { 'meshward ctl status --control a.sock': 'Ask a daemon that runs with --control a.sock' },
    handler: asking(status),
  },
  {
    name: 'neighbors',
    aliases: 'neighbours',
    describe: 'List the nodes that it hears',
    examples: { 'meshward ctl neighbors --control a.sock': 'See when each was last heard' },
    handler: asking(neighbors),
  },
  {
    name: 'routes',
    describe: 'Show its routing table',
    examples: { 'meshward ctl routes --control a.sock --json': 'The table, for another program' },
    handler: asking(routes),
  },
  {
    name: 'ping',
    describe: 'Measure the round trip to a node; exit status 1 if it never answers',
    positionals: { '<address>': ADDRESS },
    flags: { count: valued('Pings to send [default: 3]'), timeout: TIMEOUT },
    examples: { 'meshward ctl ping 10.77.0.3 --count 10 --control a.sock': 'Ten pings through the mesh' },
    handler: asking(ping),
  },
  {
    name: 'trace',
    describe: 'List the hops to a node; exit status 1 if it never answers',
    positionals: { '<address>': ADDRESS },
    flags: { timeout: TIMEOUT },
    examples: { 'meshward ctl trace 10.77.0.3 --control a.sock': 'Find where the packets for 10.77.0.3 end' },
    handler: asking(trace),
  },
  {
    name: 'watch',
    describe: 'Print its events as they happen',
    flags: { all: { type: 'boolean', describe: 'Every event, those of each packet too' } },
    examples: { 'meshward ctl watch --control a.sock': 'Follow searches and routes, until Ctrl-C' },
    handler: asking(watch),
  },
];

export const ctl: Command = {
  name: 'ctl',
  describe: 'Talk to a running meshwardd',
  flags: {
    control: {
      ...valued('The daemon’s control socket, unless $MESHWARD_CONTROL names it'),
      demandOption: true,
      ...(process.env.MESHWARD_CONTROL && { default: process.env.MESHWARD_CONTROL }),
    },
    json: { type: 'boolean', describe: 'Print JSON, one value a line' },
  },
  commands: ACTIONS,
  missingCommand: 'Name what to ask the daemon.',
  examples: { 'meshward ctl ping 10.77.0.3 --control a.sock': 'See whether the daemon at a.sock reaches another node' },
};
