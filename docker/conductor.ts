/** The conductor's container: plays the scenario, is its authority, tells how delivery stands, and serves the view. */
import { basename } from 'node:path';
import type { Flags } from '../src/base/input/flags.ts';
import { truth } from '../src/base/input/schema.ts';
import { check, labelled } from '../src/base/input/source.ts';
import { listen } from '../src/runtime/control/socket.ts';
import type { Registry } from '../src/runtime/plugins/registry.ts';
import { Containers } from '../src/testbed/compose/containers.ts';
import { CONDUCTOR_SOCKET } from '../src/testbed/compose/protocol.ts';
import { VIEW_PORT } from '../src/testbed/live/network.ts';
import { withAnchors } from '../src/testbed/scenario/anchors.ts';
import { composePlanFrom, OPEN_NETWORK } from '../src/testbed/scenario/load.ts';
import { View } from '../src/view/view.ts';
import { reportHealthy } from './health.ts';
import { currentSettings, keepSettings } from './settings.ts';

export async function runConductor(
  scenario: string,
  flags: Flags,
  registry: Registry,
  signal: AbortSignal,
): Promise<void> {
  const settings = currentSettings();
  const plan = composePlanFrom(
    scenario,
    {
      ...flags,
      defense: settings.DEFENSE ?? flags.defense,
      duration: process.env.DURATION || flags.duration,
    },
    registry,
  );
  const keylog = check(labelled('KEYLOG', settings.KEYLOG ?? false), truth);
  keepSettings(settings);

  const print = (line: string) => process.stderr.write(`${line}\n`);
  // Compose publishes the port on the machine's loopback alone.
  const view = await View.open(scenario === OPEN_NETWORK ? 'Meshward' : basename(scenario), {
    host: '0.0.0.0',
    port: VIEW_PORT,
  });
  view.pause('Waiting for the containers…');
  print(`Open http://127.0.0.1:${process.env.VIEW_PORT || VIEW_PORT}/ to watch.`);
  if (keylog) print('The key log is on: whoever has it can read the sealed data.');
  const watching = { event: view.event, begin: () => view.show(containers) };
  // The Compose file has a container for each of the scenario's nodes, whatever the defense.
  const containers: Containers = new Containers(withAnchors(plan, { mayAdd: false }), print, watching, keylog);
  const close = await listen(CONDUCTOR_SOCKET, (socket) => containers.accept(socket));
  try {
    const result = await containers.run(signal).finally(reportHealthy());
    if (result) process.stdout.write(`${JSON.stringify(result)}\n`);
  } finally {
    close();
    await view.close();
  }
}
