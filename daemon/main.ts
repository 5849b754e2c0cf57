#!/usr/bin/env node
/** meshwardd: one node of a mesh. */
import { once } from 'node:events';
import { Channel } from '../src/control/channel.ts';
import type { Steering } from '../src/control/protocol.ts';
import { commandLine } from '../src/input/command-line.ts';
import { reportFatal } from '../src/input/errors.ts';
import { valued } from '../src/input/flags.ts';
import { NO_DEFENSE } from '../src/node/choices.ts';
import { monotonicMs } from '../src/node/real-time.ts';
import type { Situation } from '../src/node/situation.ts';
import { testPacket } from '../src/node/test-traffic.ts';
import { type Config, loadConfig } from './config.ts';
import { Daemon } from './daemon.ts';
import type { Link } from './link.ts';
import { type Log, openLog } from './log.ts';

function parseFlags(): Record<string, unknown> {
  return commandLine('meshwardd', ['peer', 'forward', 'expose'])
    .usage('$0 --address 10.77.0.1/24 LINK [options]\n\nRuns one node of an AODV mesh.')
    .options({
      config: valued('A YAML file, with these flags as its keys'),
      address: valued('This node’s address in the mesh'),
      interface: valued('Link: broadcast on this interface, which must have the address'),
      peer: valued('Link: a neighbour, as ADDRESS=HOST:PORT (repeat it for each)'),
      air: valued('Link: the air of `meshward run`, as HOST:PORT'),
      listen: valued('The UDP endpoint, as HOST:PORT [default: 0.0.0.0:654]'),
      defense: valued('See `meshward list` [default: receipts, with --identity]'),
      attack: valued('Makes this node an attacker'),
      anchors: valued('The trusted nodes of `backbone` or `ids`, with commas between'),
      position: valued('Where this node stands, as X,Y in metres'),
      battery: valued('What is left of its battery [default: 100%]'),
      identity: valued('This node’s keys and certificate, from `meshward ca issue`'),
      directory: valued('The authority’s directory.json [default: as the identity says]'),
      tun: valued('Carry IP packets through a TUN device of this name'),
      mtu: valued('The largest packet to carry [default: what fits the link]'),
      forward: valued('Carry a local port to another node, as tcp:2222=10.77.0.3:22 (repeat it for each)'),
      expose: valued('Let other nodes forward to a local port, as tcp:22 (repeat it for each)'),
      metrics: valued('Serve Prometheus metrics at this HOST:PORT'),
      control: valued('The path of a socket for `meshward ctl`'),
      state: valued('A folder for what a restart must keep'),
      'log-level': valued('error, warn, info, debug or trace [default: info]'),
      'log-format': valued('text or json [default: text on a terminal]'),
      steered: { type: 'boolean', describe: 'Take orders from a test network on standard input, and end with it' },
    })
    .example('$0 --address 10.77.0.1/24 --interface wlan0 --identity a.id', '')
    .parseSync();
}

/** Resolves when whoever steers has gone, however it went. */
function steer(daemon: Daemon, link: Link, channel: Channel): Promise<void> {
  daemon.watchers.add(channel);
  channel.serve<Steering>({
    ready: () => ({ port: link.port }),
    async start(setup) {
      await daemon.start(setup, link);
      return { overhears: daemon.node.router.overhears };
    },
    send({ packet, size }) {
      daemon.node.send(testPacket(packet, size));
      return null;
    },
    stop() {
      daemon.close();
      return null;
    },
  });
  return channel.closed;
}

async function standAlone(daemon: Daemon, link: Link, config: Config, log: Log): Promise<void> {
  const { defense = NO_DEFENSE, attack, anchors, position, battery = 1 } = config;
  const situation: Situation = { anchors, track: position && [[0, ...position]], battery: [[0, battery]] };
  if (defense.name === 'none') log.warn('has no defense: this node believes whatever it is told');
  if (!config.state) log.warn('no --state is named: after a restart, others may ignore this node for DELETE_PERIOD');
  // Idle neighbours would not know of each other otherwise.
  const aodv = { hello: 'always', ...config.aodv } as const;
  const originMs = monotonicMs() - performance.now();
  await daemon.start(
    {
      aodv,
      defense,
      attack,
      situation,
      linkFeedback: link.feedback,
      originMs,
      now: performance.now(),
      stateLost: false,
    },
    link,
  );
}

async function main(): Promise<void> {
  const signalled = Promise.race(['SIGTERM', 'SIGINT'].map((signal) => once(process, signal)));
  const flags = parseFlags();
  const config = loadConfig(flags);
  const log = await openLog(config);
  const daemon = new Daemon(config, log);
  try {
    const link = await daemon.openLink();
    if (flags.steered) await Promise.race([steer(daemon, link, new Channel(process.stdin, process.stdout)), signalled]);
    else {
      // A start is never cut short: what it opened after the close would stay open.
      await standAlone(daemon, link, config, log);
      await Promise.race([signalled, daemon.node.failure]);
    }
  } finally {
    daemon.close();
    if (flags.steered) process.stdin.destroy();
  }
  log.info('stopped');
}

await main().catch((error) => {
  process.exitCode = reportFatal('meshwardd', error);
});
