/** The `--plugin` flag, from which each program makes its registry. */
import { type Flags, valued } from '../../base/input/flags.ts';
import { Registry } from './registry.ts';

export const PLUGIN_FLAG = { plugin: valued('A file with a defense or an attack of your own (repeat it for each)') };

/** A program that is given no plug-in starts without the loader's code. */
export async function loadRegistry({ plugin = [] }: Flags): Promise<Registry> {
  const files = [plugin].flat();
  return files.length === 0 ? new Registry() : (await import('./load.ts')).loadPlugins(files);
}
