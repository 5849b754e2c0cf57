/** The scenario file, as it is written. docs/scenarios.md describes each key. */
import { z } from 'zod';
import {
  bitRate,
  coordinate,
  distance,
  duration,
  packetRate,
  packetSize,
  positive,
  share,
} from '../../base/input/quantities.ts';
import {
  byShape,
  formatVersion,
  Invalid,
  isMapping,
  listOf,
  object,
  oneOrMore,
  optional,
  pairOf,
  parseNumber,
  scalar,
  text,
  truth,
  whole,
  withAliases,
} from '../../base/input/schema.ts';
import { aodvOptions } from '../../core/aodv/parameters.ts';
import { attackChoice, defenseChoice, imageName } from '../../runtime/node/choices.ts';
import { MAX_ANCHORS } from '../../runtime/node/situation.ts';
import { perRegistry, type Registry } from '../../runtime/plugins/registry.ts';
import { generator } from './generate.ts';
import { MAX_FLOWS, MAX_LINKS, MAX_NODES } from './network.ts';
import type { Amount } from './random-draws.ts';

const MAX_GROUPS = 100;
const MAX_EVENTS = 100_000;
const MAX_NAME_LENGTH = 64;
const MAX_WORDS = 1000;

export const seed = whole(0, Number.MAX_SAFE_INTEGER);

export function readName(text: string): string | Invalid | undefined {
  if (text.length > MAX_NAME_LENGTH) return new Invalid(`a name has at most ${MAX_NAME_LENGTH} characters`);
  if (/\p{Cc}/u.test(text)) return new Invalid('a name has no control characters');
  return text.normalize('NFC') || undefined;
}

const nodeName = scalar('a node’s name', readName);

export const amount = scalar('a number of nodes, or a share such as 10%', (text): Amount | undefined => {
  const count = parseNumber(text);
  if (count !== undefined) return Number.isInteger(count) && count >= 0 ? { count } : undefined;
  const { data } = share.safeParse(text);
  return data === undefined ? undefined : { share: data };
});

const position = pairOf(coordinate, '[100, 250]');
const twoNodes = pairOf(nodeName, '[a, b]');

const quality = optional({ loss: share, delay: duration, jitter: duration, rate: bitRate });

const radio = object({
  ...optional({ range: distance, linkFeedback: truth, shared: truth, retries: whole(0, 255), queue: whole(1, 65_536) }),
  ...quality,
});

/** A command's words are kept as they are written: a blank or an empty one may matter. */
const word = z.union([z.string(), z.number(), z.boolean()], 'expected a word').transform(String);
const words = listOf(word, MAX_WORDS);
const command = byShape((input) => (Array.isArray(input) ? words : text) as z.ZodType<string | string[]>);

const node = (registry: Registry) =>
  z.preprocess(
    (input) => (isMapping(input) ? input : { name: input }),
    object({
      name: nodeName,
      ...optional({ at: position, joins: duration, leaves: duration, attack: attackChoice(registry), battery: share }),
      ...optional({ image: imageName, command, insider: truth }),
    }),
  );

const link = z.preprocess(
  (input, context) => {
    if (!Array.isArray(input)) return input;
    if (input.length !== 2) context.addIssue({ code: 'custom', message: 'a link joins two nodes, such as [a, b]' });
    return { from: input[0], to: input[1] };
  },
  object({ from: nodeName, to: nodeName, ...quality, oneWay: truth.optional() }),
);

const pace = optional({ rate: packetRate, size: packetSize, start: duration, stop: duration });
const listedFlows = listOf(object({ from: nodeName, to: nodeName, ...pace }), MAX_FLOWS);
const randomFlows = withAliases('count', { count: ['random'] }, object({ count: whole(0, MAX_FLOWS), ...pace }));
const flows = byShape((input) => (Array.isArray(input) || input === '' ? listedFlows : randomFlows));

const attackerGroup = (registry: Registry) =>
  withAliases(
    'count',
    { count: ['share'], still: ['static'] },
    object({ count: amount, ...optional({ attack: attackChoice(registry), still: truth }) }),
  );

/** Windows' backslashes work everywhere. */
const file = text.transform((name) => name.replaceAll('\\', '/'));

function fileWith<S extends z.ZodRawShape>(options: S, aliases: Record<string, string[]> = {}) {
  return withAliases('file', { file: ['name', 'path'], ...aliases }, object({ file, ...options }));
}

const topology = fileWith(optional({ types: oneOrMore(text, MAX_GROUPS), largest: truth, quality: truth }), {
  types: ['type', 'links', 'linkType', 'linkTypes'],
});

const ACTIONS = optional({
  cut: twoNodes,
  restore: twoNodes,
  change: link,
  restart: nodeName,
  reset: nodeName,
  stop: nodeName,
  start: nodeName,
  battery: object({ node: nodeName, level: share }),
});

const event = object({ at: duration, ...ACTIONS }).refine(
  (value) => Object.keys(value).length === 2,
  `an event has \`at\` and exactly one of ${Object.keys(ACTIONS).join(', ')}`,
);

export const scenarioSchema = perRegistry((registry) =>
  object({
    ...optional({
      version: formatVersion(1),
      duration: positive(duration),
      seed,
      defense: defenseChoice(registry),
      aodv: aodvOptions,
      radio,
      nodes: listOf(node(registry), MAX_NODES),
      generate: generator,
      topology,
      movement: fileWith({}),
      traffic: fileWith({ rate: pace.rate, size: pace.size, stop: pace.stop }),
      attackers: oneOrMore(attackerGroup(registry), MAX_GROUPS),
      anchors: oneOrMore(nodeName, MAX_ANCHORS),
      links: listOf(link, MAX_LINKS),
      flows,
      events: listOf(event, MAX_EVENTS),
    }),
  }),
);

export type Scenario = z.output<ReturnType<typeof scenarioSchema>>;
export type WrittenLink = z.output<typeof link>;
export type WrittenEvent = z.output<typeof event>;
