/** Installs the dissector for one user. */
import { lstatSync, mkdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, posix, win32 } from 'node:path';
import { causeOf, Failure } from '../base/errors.ts';
import { writeAtomically } from '../base/files.ts';
import { DISSECTOR_MARK } from './dissector.ts';

/** Wireshark's "Personal Lua Plugins". macOS has it where Linux does. */
export function pluginFolder(platform = process.platform, env = process.env, home = homedir()): string {
  if (platform !== 'win32') return posix.join(home, '.local/lib/wireshark/plugins');
  return win32.join(env.APPDATA || win32.join(home, 'AppData/Roaming'), 'Wireshark/plugins');
}

/** Returns the file's path. It replaces an earlier dissector of ours, and nothing else. */
export function install(lua: string, folder: string): string {
  const path = join(folder, 'meshward.lua');
  try {
    mkdirSync(folder, { recursive: true });
    const existing = lstatSync(path, { throwIfNoEntry: false });
    if (existing && !(existing.isFile() && readFileSync(path, 'utf8').startsWith(DISSECTOR_MARK))) {
      throw new Error('something is there that `meshward wireshark` did not make; move it away, and try again');
    }
    writeAtomically(path, [lua]);
  } catch (error) {
    throw new Failure(`cannot install ${path}: ${causeOf(error)}`);
  }
  return path;
}
