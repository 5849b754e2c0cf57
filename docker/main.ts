/** What a container of the Compose network runs. */

import { BadInput, causeOf, reportFatal } from '../src/base/errors.ts';
import type { Channel } from '../src/runtime/control/channel.ts';
import { talkTo } from '../src/runtime/control/socket.ts';
import { loadFlaggedPlugins, PLUGIN_FLAG } from '../src/runtime/plugins/flag.ts';
import { commandLine } from '../src/runtime/usage/command-line.ts';
import { CONDUCTOR_SOCKET, type ConductorApi } from '../src/testbed/compose/protocol.ts';
import type { Intruder } from '../src/testbed/live/intruder.ts';
import { SCENARIO_FLAGS } from '../src/testbed/scenario/load.ts';
import { runConductor } from './conductor.ts';
import { reportHealthy } from './health.ts';
import { runNode } from './node.ts';

const stopping = new AbortController();
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => stopping.abort());

function intruder(): Intruder {
  const { ATTACK, IMAGE, INSIDER, NEAR } = process.env;
  return {
    attack: IMAGE ? { image: IMAGE, insider: Boolean(INSIDER) } : ATTACK || 'blackhole',
    near: NEAR || undefined,
  };
}

/** Asks whether an attacker would be let in, so that `meshward inject` can refuse before it starts a container. */
async function vet(): Promise<void> {
  await talkTo(CONDUCTOR_SOCKET, (conductor: Channel<ConductorApi>) =>
    conductor.call('vet', intruder()).catch((error) => {
      throw new BadInput(causeOf(error));
    }),
  );
}

try {
  await commandLine('meshward', ['plugin'])
    .options(PLUGIN_FLAG)
    .middleware(loadFlaggedPlugins)
    .command('conductor <scenario>', 'Play a scenario', SCENARIO_FLAGS, (flags) =>
      runConductor(String(flags.scenario), flags, stopping.signal),
    )
    .command('node <index>', 'Be a node of the scenario', {}, ({ index }) =>
      runNode({ node: Number(index) }, false, stopping.signal),
    )
    .command(
      'attacker',
      'Be the attacker that ATTACK and NEAR describe, or the radio of IMAGE',
      { once: { type: 'boolean' } },
      ({ once }) => runNode(intruder(), once === true, stopping.signal),
    )
    .command('spare', 'Wait to be an attacker that the view adds', {}, () =>
      runNode({ spare: true }, false, stopping.signal).finally(reportHealthy()),
    )
    .command('vet', 'Check ATTACK and NEAR', {}, vet)
    .demandCommand(1)
    .parseAsync();
} catch (error) {
  process.exitCode = reportFatal('meshward', error);
}
