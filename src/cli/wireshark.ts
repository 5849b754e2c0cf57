import { dissector } from '../capture/dissector.ts';
import { install, pluginFolder } from '../capture/dissector-install.ts';
import { allLayouts } from '../runtime/layouts/catalog.ts';
import { PLUGIN_FLAG } from '../runtime/plugins/flag.ts';
import type { Command } from './command.ts';

export const wireshark: Command = {
  command: 'wireshark',
  describe: 'Print or install the Lua dissector for Wireshark',
  builder: (yargs) =>
    yargs
      .option('install', { type: 'boolean', describe: 'Put it in your personal Wireshark plugin folder' })
      .options(PLUGIN_FLAG)
      .example('$0 wireshark --install', 'Teach your Wireshark every message of Meshward')
      .example('$0 wireshark > meshward.lua', 'Make a file for `tshark -X lua_script:meshward.lua`'),
  handler(flags, { defenses }) {
    const lua = dissector(allLayouts(defenses));
    if (!flags.install) process.stdout.write(lua);
    else {
      const path = install(lua, pluginFolder());
      process.stdout.write(`Installed ${path}\nRestart Wireshark, and try the filter meshward.suspicious\n`);
    }
  },
};
