import { type Flags, valued } from '../../base/input/flags.ts';

export const PLUGIN_FLAG = { plugin: valued('A file with a defense or an attack of your own (repeat it for each)') };

/** A program that is given none starts without the loader's code. */
export async function loadFlaggedPlugins({ plugin = [] }: Flags): Promise<void> {
  const files = [plugin].flat();
  if (files.length > 0) await (await import('./load.ts')).loadPlugins(files);
}
