/** The conductor's container: plays the scenario, is its authority, tells how delivery stands, and serves the view. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { listen } from '../src/control/socket.ts';
import type { Flags } from '../src/input/flags.ts';
import { Containers } from '../src/lab/compose/containers.ts';
import { CONDUCTOR_SOCKET, SHARED_FOLDER } from '../src/lab/compose/protocol.ts';
import { VIEW_PORT } from '../src/lab/live.ts';
import { withAnchors } from '../src/scenario/anchors.ts';
import { OPEN_NETWORK, planFrom } from '../src/scenario/load.ts';
import { View } from '../src/view/view.ts';
import { reportHealthy } from './health.ts';

/** It lasts until `docker compose down`. */
const DEFENSE_FILE = join(SHARED_FOLDER, 'defense');

/**
 * Compose makes this container anew when a later command lacks the DEFENSE of an earlier one, as when the attacker is
 * started from another terminal. The network must not lose its defense over that.
 */
function chosenDefense(): string | undefined {
  return process.env.DEFENSE || (existsSync(DEFENSE_FILE) ? readFileSync(DEFENSE_FILE, 'utf8') : undefined);
}

export async function runConductor(scenario: string, flags: Flags, signal: AbortSignal): Promise<void> {
  const defense = chosenDefense();
  const plan = planFrom(scenario, {
    ...flags,
    defense: defense ?? flags.defense,
    duration: process.env.DURATION || flags.duration,
  });
  if (defense) writeFileSync(DEFENSE_FILE, defense);

  const print = (line: string) => process.stderr.write(`${line}\n`);
  // Compose publishes the port on the machine's loopback alone.
  const view = await View.open(scenario === OPEN_NETWORK ? 'Meshward' : basename(scenario), {
    host: '0.0.0.0',
    port: VIEW_PORT,
  });
  view.pause('Waiting for the containers…');
  print(`Open http://127.0.0.1:${process.env.VIEW_PORT || VIEW_PORT}/ to watch.`);
  const watching = { event: view.event, begin: () => view.show(containers) };
  // The Compose file has a container for each of the scenario's nodes, whatever the defense.
  const containers: Containers = new Containers(withAnchors(plan, { mayAdd: false }), print, watching);
  const close = await listen(CONDUCTOR_SOCKET, (socket) => containers.accept(socket));
  try {
    const result = await containers.run(signal).finally(reportHealthy());
    if (result) process.stdout.write(`${JSON.stringify(result)}\n`);
  } finally {
    close();
    await view.close();
  }
}
