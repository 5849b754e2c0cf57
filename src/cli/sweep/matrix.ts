/** `meshward matrix`: every attack against every defense. */
import { join } from 'node:path';
import type { z } from 'zod';
import { BadInput, quote } from '../../base/errors.ts';
import { type Flags, flag, valued } from '../../base/input/flags.ts';
import { text } from '../../base/input/schema.ts';
import { check, labelled } from '../../base/input/source.ts';
import { type LabelledChoices, matrixExperiment } from '../../experiments/matrix/experiment.ts';
import { publish } from '../../experiments/matrix/publish.ts';
import { matrixText } from '../../experiments/matrix/tables.ts';
import { attackChoice, type Choice, defenseChoice } from '../../runtime/node/choices.ts';
import { loadRegistry, PLUGIN_FLAG } from '../../runtime/plugins/flag.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { overridesFrom, SCENARIO_FLAGS } from '../../testbed/scenario/load.ts';
import { say } from '../progress.ts';
import { seedsOf, sweepWithProgress, WORKERS_FLAG, workersOf } from './batch.ts';

const DEFAULT_SCENARIO = 'arena';
const DEFAULT_SEEDS = [1, 2, 3];

/** Each is labelled by its proper name, and its options as they were typed. */
function choicesOf<C extends Choice>(
  flags: Flags,
  name: string,
  schema: z.ZodType<C>,
  all: readonly { name: string }[],
): LabelledChoices<C> {
  const choices = new Map<string, C>();
  for (const typed of flags[name] === undefined ? all.map((plugin) => plugin.name) : String(flags[name]).split(',')) {
    const choice = check(labelled(`--${name}`, typed.trim()), schema);
    const label = [choice.name, ...typed.trim().split(':').slice(1)].join(':');
    if (choices.has(label)) throw new BadInput(`--${name}: ${quote(label)} is given twice`);
    choices.set(label, choice);
  }
  return choices;
}

export const matrix: Command = {
  name: 'matrix',
  describe: 'Simulate every attack against every defense; write a heat map and a summary',
  positionals: { '[scenario]': `A file, or a ready scenario; the default is ${DEFAULT_SCENARIO}` },
  flags: {
    attack: valued('Only these, with commas between; `none` is no attack'),
    defense: valued('Only these, with commas between; options as in receipts:resend=false'),
    ...PLUGIN_FLAG,
    attackers: SCENARIO_FLAGS.attackers,
    flows: SCENARIO_FLAGS.flows,
    duration: SCENARIO_FLAGS.duration,
    seeds: valued(`A count, a range (11..20) or a list (3,5); the default is ${DEFAULT_SEEDS.length}`),
    workers: WORKERS_FLAG,
    out: valued('The folder for the results; the default is NAME-matrix'),
    json: { type: 'boolean', describe: 'One line of JSON, in place of the tables' },
  },
  examples: {
    'meshward matrix': 'Takes a few minutes; run it again to resume it',
    'meshward matrix --attack none,dropper --defense srd,receipts --attackers 40%':
      'A corner of it, with more attackers',
  },
  async handler(flags) {
    const registry = await loadRegistry(flags);
    const { attackers, flows, duration } = flags;
    const workers = workersOf(flags);
    const experiment = matrixExperiment({
      registry,
      scenario: String(flags.scenario ?? DEFAULT_SCENARIO),
      attacks: choicesOf(flags, 'attack', attackChoice(registry), [{ name: 'none' }, ...registry.attacks]),
      defenses: choicesOf(flags, 'defense', defenseChoice(registry), registry.defenses),
      seeds: seedsOf(flags) ?? DEFAULT_SEEDS,
      overrides: overridesFrom({ attackers, flows, duration }, registry),
    });
    const folder = flag(flags, 'out', text) ?? `${experiment.name}-matrix`;
    const figures = await publish(experiment, await sweepWithProgress(experiment, { folder, workers }), folder);
    const report = join(folder, 'report.html');
    say(`The report is ${report}, beside matrix.svg, summary.md and the CSV files.`);
    process.stdout.write(flags.json ? `${JSON.stringify({ version: 1, report, ...figures })}\n` : matrixText(figures));
  },
};
