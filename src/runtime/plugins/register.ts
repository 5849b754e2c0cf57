/** Checks a user's defense or attack, and puts it beside the built-in ones. */
import { z } from 'zod';
import type { Attack } from '../../attacks/attack.ts';
import { outsiderCredentials } from '../../attacks/credentials.ts';
import type { Address } from '../../base/address.ts';
import { BadInput, quote } from '../../base/errors.ts';
import { findName } from '../../base/input/names.ts';
import { choice, isMapping, object, optional, scalar, text } from '../../base/input/schema.ts';
import { check, labelled } from '../../base/input/source.ts';
import { seededRandom } from '../../base/random.ts';
import { aodvOptions, resolveParameters } from '../../core/aodv/parameters.ts';
import type { Node, Plugin } from '../../core/plugin.ts';
import { Router } from '../../core/router.ts';
import { Codec } from '../../core/wire/codec.ts';
import { layoutsFault, WORD } from './check-layouts.ts';
import { type Definition, isDefinition } from './definition.ts';
import { guard, PluginFailure } from './guard.ts';
import type { Registry } from './registry.ts';

/** These keys stand beside a plug-in's options in a scenario, so no option may have their names. */
const RESERVED_OPTIONS = { defense: ['name'], attack: ['name', 'from', 'until', 'outsider'] };

const checkedBy = (faultOf: (value: unknown) => string | undefined) =>
  z.unknown().superRefine((value, context) => {
    const message = faultOf(value);
    if (message) context.addIssue({ code: 'custom', message });
  });

const action = checkedBy((value) => (typeof value === 'function' ? undefined : 'expected a function'));

function optionsFault(options: unknown, role: Definition['role']): string | undefined {
  if (!isMapping(options) || options instanceof z.ZodType)
    return 'expected an object with a schema for each option, such as { patience: option.duration.default(500) }';
  for (const [key, schema] of Object.entries(options)) {
    if (!WORD.test(key) || findName(key, RESERVED_OPTIONS[role])) return `none can be named ${quote(key)}`;
    if (!(schema instanceof z.ZodType)) return `${key}: expected a schema, such as option.whole(1, 9).default(3)`;
  }
  return undefined;
}

const common = (role: Definition['role']) => ({
  role: choice([role]),
  name: scalar('at most 32 small letters, digits and dashes, such as my-idea', (name) =>
    /^[a-z][a-z\d-]{0,31}$/.test(name) ? name : undefined,
  ),
  summary: text,
  create: action,
  ...optional({ options: checkedBy((options) => optionsFault(options, role)), aodv: aodvOptions }),
});

const schemasFor = ({ defenses }: Registry) => ({
  defense: object({
    ...common('defense'),
    ...optional({
      layouts: checkedBy((layouts) => layoutsFault(layouts, defenses)),
      overheadBytes: action,
      anchors: action,
      needsIdentity: action,
    }),
  }),
  attack: object({ ...common('attack'), pairing: choice(['partner', 'tunnel']).optional() }),
});

/** Creates the plug-in on a router that never runs, so that a wrong hook is found before any real node starts. */
function dryRun(plugin: Plugin): void {
  const { data: options, error } = plugin.options.safeParse({});
  if (error) return;
  const [address, random] = [1 as Address, seededRandom(0)];
  const credentials = plugin.needsIdentity?.(options) ? outsiderCredentials(address, random) : undefined;
  const setup = {
    address,
    random,
    now: 0,
    parameters: resolveParameters(plugin.aodv ?? {}, true),
    codec: new Codec(plugin.layouts),
    plugins: [(node: Node) => plugin.create(node, options)],
    resources: { defense: plugin.name, credentials },
  };
  try {
    new Router(setup, { transmit() {}, deliver() {}, emit() {} });
  } catch (error) {
    // It may need what only a real node has, such as a position.
    if (!(error instanceof PluginFailure)) throw error;
  }
}

/** Adds a user's definition to the registry, where its name then works as a built-in one does. */
export function register(registry: Registry, definition: Definition): void {
  if (!isDefinition(definition)) throw new BadInput('expected what defineDefense or defineAttack returns');
  if (registry.definitions.has(definition)) return;
  const { role, name } = definition;
  const title = typeof name === 'string' ? `the ${role} ${quote(name)}` : `the ${role}`;
  const checked = check<{ name: string; options?: unknown }>(labelled(title, definition), schemasFor(registry)[role]);
  const list: Plugin[] = role === 'defense' ? registry.defenses : registry.attacks;
  if (findName(checked.name, ['none', ...list.map((other) => other.name)]))
    throw new BadInput(`${title}: this name is taken; choose another`);
  const plugin = guard(
    { ...checked, options: object((checked.options ?? {}) as z.ZodRawShape) } as Plugin | Attack,
    title,
  );
  dryRun(plugin);
  list.push(plugin);
  registry.definitions.add(definition);
}
