/** The command line of meshwardd. */
import { type Flags, valued } from '../src/base/input/flags.ts';
import { PLUGIN_FLAG } from '../src/runtime/plugins/flag.ts';
import type { Program } from '../src/runtime/usage/command.ts';
import { parserFor } from '../src/runtime/usage/command-line.ts';
import { answer, helpRequestIn } from '../src/runtime/usage/help-request.ts';

export const DAEMON: Program = {
  name: 'meshwardd',
  describe: 'Run one node of an AODV mesh. It needs an address and a link, from the flags or from --config',
  repeatable: ['peer', 'forward', 'expose', 'plugin'],
  flags: {
    config: valued('A YAML file, with these flags as its keys; SIGHUP reloads its peers'),
    check: { type: 'boolean', describe: 'Check the settings and the identity, print the settings, and exit' },
    address: valued('This node’s address in the mesh'),
    interface: valued('Link: broadcast on this interface, which must have the address'),
    peer: valued('Link: a neighbour, as ADDRESS=HOST:PORT, or ADDRESS if behind a NAT (repeat it for each)'),
    air: valued('Link: the air of `meshward run`, as HOST:PORT'),
    listen: valued('The UDP endpoint, as HOST:PORT [default: 0.0.0.0:654]'),
    defense: valued('See `meshward list` [default: receipts, with --identity]'),
    attack: valued('Makes this node an attacker'),
    ...PLUGIN_FLAG,
    anchors: valued('The trusted nodes of `backbone` or `ids`, with commas between'),
    position: valued('Where this node stands, as X,Y in metres'),
    battery: valued('What is left of its battery [default: 100%]'),
    identity: valued('This node’s keys and certificate, from `meshward ca issue`'),
    directory: valued('The authority’s directory.json [default: as the identity says]'),
    tun: valued('Carry IP packets through a TUN device of this name'),
    mtu: valued('The largest packet to carry [default: what fits the link]'),
    offload: valued('false sends and reads each datagram by itself, as a capture should see it [default: true]'),
    forward: valued('Carry a local port to another node, as tcp:2222=10.77.0.3:22 (repeat it for each)'),
    expose: valued('Let other nodes forward to a local port, as tcp:22 (repeat it for each)'),
    metrics: valued('Serve Prometheus metrics at this HOST:PORT'),
    control: valued('The path of a socket for `meshward ctl`'),
    state: valued('A folder for what a restart must keep'),
    keylog: valued('Append each session’s keys to this file, for `meshward decode`'),
    'log-level': valued('error, warn, info, debug or trace [default: info]'),
    'log-format': valued('text or json [default: text on a terminal]'),
    steered: { type: 'boolean', describe: 'Take orders from a test network on standard input, and end with it' },
  },
  examples: {
    'meshwardd --address 10.77.0.1/24 --interface wlan0 --identity a.id --tun mesh0':
      'Join the nodes in radio range, and carry IP packets',
    'meshwardd --address 10.77.0.1/24 --peer 10.77.0.2=b.example.org --defense none':
      'Speak plain AODV with one neighbour, over the internet',
    'meshwardd --config meshwardd.yaml --check': 'Check a file of settings, and start nothing',
  },
};

/** Gives no flags if it was asked for help or a completion, which it has then printed. */
export function parseFlags(): Flags | undefined {
  const words = process.argv.slice(2);
  const request = helpRequestIn(words);
  if (!request) return parserFor(DAEMON, words).parseSync();
  process.stdout.write(answer(DAEMON, request));
}
