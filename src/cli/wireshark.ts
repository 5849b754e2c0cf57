/** `meshward wireshark`: prints or installs the dissector. */
import { dissector } from '../capture/dissector.ts';
import { install, pluginFolder } from '../capture/dissector-install.ts';
import { allLayouts } from '../runtime/layouts/catalog.ts';
import { loadRegistry, PLUGIN_FLAG } from '../runtime/plugins/flag.ts';
import type { Command } from '../runtime/usage/command.ts';

export const wireshark: Command = {
  name: 'wireshark',
  describe: 'Print or install the Lua dissector for Wireshark',
  flags: { install: { type: 'boolean', describe: 'Put it in your personal Wireshark plugin folder' }, ...PLUGIN_FLAG },
  examples: {
    'meshward wireshark --install': 'Teach your Wireshark every message of Meshward',
    'meshward wireshark > meshward.lua': 'Make a file for `tshark -X lua_script:meshward.lua`',
  },
  async handler(flags) {
    const { defenses } = await loadRegistry(flags);
    const lua = dissector(allLayouts(defenses));
    if (!flags.install) process.stdout.write(lua);
    else {
      const path = install(lua, pluginFolder());
      process.stdout.write(`Installed ${path}\nRestart Wireshark, and try the filter meshward.suspicious\n`);
    }
  },
};
