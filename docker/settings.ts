/**
 * Settings that hold until `docker compose down`. Compose makes the conductor anew when a later command lacks a variable
 * of an earlier one, as when the attacker is started from another terminal. The network must not lose its defense over that.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SETTINGS_FOLDER, SHARED_FOLDER } from '../src/testbed/compose/protocol.ts';

const NAMES = ['DEFENSE', 'KEYLOG'] as const;

export type KeptSettings = Partial<Record<(typeof NAMES)[number], string>>;

/** A Compose file from release 0.1 has no volume for them. */
const FILE = join(existsSync(SETTINGS_FOLDER) ? SETTINGS_FOLDER : SHARED_FOLDER, 'settings.json');

/** The environment's, and else those that were last kept. */
export function currentSettings(): KeptSettings {
  const kept: KeptSettings = existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : {};
  return Object.fromEntries(NAMES.map((name) => [name, process.env[name] || kept[name]]));
}

export function keepSettings(settings: KeptSettings): void {
  writeFileSync(FILE, JSON.stringify(settings));
}
