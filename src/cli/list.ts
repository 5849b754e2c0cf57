/** `meshward list`: the defenses and attacks, with their options. */
import { formatTable } from '../base/formatting.ts';
import { describeKeys } from '../base/input/schema.ts';
import type { Plugin } from '../core/plugin.ts';
import { loadRegistry, PLUGIN_FLAG } from '../runtime/plugins/flag.ts';
import type { Command } from '../runtime/usage/command.ts';

function entries(plugins: readonly Plugin[]) {
  return plugins.map(({ name, summary, options }) => ({
    name,
    summary,
    options: Object.fromEntries(describeKeys(options)),
  }));
}

function section(title: string, plugins: readonly Plugin[]): string {
  const rows = entries(plugins).flatMap(({ name, summary, options }) => [
    [`  ${name}`, summary],
    ...Object.entries(options).map(([key, about]) => [`    ${key}`, about]),
  ]);
  return `${title}\n${formatTable(rows, [0, 1])}\n`;
}

export const list: Command = {
  name: 'list',
  describe: 'List the attacks and defenses, with their options',
  flags: { json: { type: 'boolean', describe: 'Print them as JSON' }, ...PLUGIN_FLAG },
  examples: { 'meshward list': 'See what --attack and --defense take' },
  async handler(flags) {
    const { defenses, attacks } = await loadRegistry(flags);
    const usage =
      'Give options as in `--attack blackhole:sequence=near`, or in a scenario as `{ name: blackhole, sequence: near }`.\n' +
      'Every attack also takes `from` and `until`, the times between which its node is bad,\n' +
      'and `outsider`: with true, the network’s authority has not certified it.\n';
    process.stdout.write(
      flags.json
        ? `${JSON.stringify({ defenses: entries(defenses), attacks: entries(attacks) })}\n`
        : section('Defenses', defenses) + section('Attacks', attacks) + usage,
    );
  },
};
