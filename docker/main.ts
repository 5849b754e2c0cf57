/** What a container of the Compose network runs. */
import { BadInput, causeOf, reportFatal } from '../src/base/errors.ts';
import type { Flags } from '../src/base/input/flags.ts';
import type { Channel } from '../src/runtime/control/channel.ts';
import { talkTo } from '../src/runtime/control/socket.ts';
import { loadRegistry, PLUGIN_FLAG } from '../src/runtime/plugins/flag.ts';
import { commandLine } from '../src/runtime/usage/command-line.ts';
import { type Arrival, CONDUCTOR_SOCKET, type ConductorApi } from '../src/testbed/compose/protocol.ts';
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

async function runAs(arrival: Arrival, flags: Flags): Promise<void> {
  await runNode(arrival, await loadRegistry(flags), flags.once === true, stopping.signal);
}

try {
  await commandLine('meshward', ['plugin'])
    .options(PLUGIN_FLAG)
    .command('conductor <scenario>', 'Play a scenario', SCENARIO_FLAGS, async (flags) =>
      runConductor(String(flags.scenario), flags, await loadRegistry(flags), stopping.signal),
    )
    .command('node <index>', 'Be a node of the scenario', {}, (flags) => runAs({ node: Number(flags.index) }, flags))
    .command(
      'attacker',
      'Be the attacker that ATTACK and NEAR describe, or the radio of IMAGE',
      { once: { type: 'boolean' } },
      (flags) => runAs(intruder(), flags),
    )
    .command('spare', 'Wait to be an attacker that the view adds', {}, (flags) =>
      runAs({ spare: true }, flags).finally(reportHealthy()),
    )
    .command('vet', 'Check ATTACK and NEAR', {}, vet)
    .demandCommand(1)
    .parseAsync();
} catch (error) {
  process.exitCode = reportFatal('meshward', error);
}
