/** How users name a defense or an attack: `spaodv`, `blackhole:sequence=near` or `{ name: blackhole, sequence: near }`. */
import { z } from 'zod';
import { quote } from '../../base/errors.ts';
import { fold } from '../../base/input/names.ts';
import { duration } from '../../base/input/quantities.ts';
import { choice, isMapping, parsePart, scalar, truth } from '../../base/input/schema.ts';
import type { Plugin } from '../../core/plugin.ts';
import type { Registry } from '../plugins/registry.ts';

/** A plug-in's name and options. They stay as written, so that they can be handed to another process. */
export interface Choice {
  readonly name: string;
  readonly options: Readonly<Record<string, unknown>>;
}

/** With the name `none`, the node is honest. */
export interface AttackChoice extends Choice {
  /** The node is honest before `fromMs`, and again after `untilMs`. */
  readonly fromMs?: number;
  readonly untilMs?: number;
  /** The network's authority has not certified it. */
  readonly outsider?: boolean;
  /** If present, this container makes the attack, and no plug-in does. */
  readonly guest?: Guest;
}

/** A container of the user's own, on the radio of a Compose network. */
export interface Guest {
  readonly image: string;
  /** Replaces the image's own command. Compose splits a line into words, as a shell would. */
  readonly command?: string | readonly string[];
  /** The network's authority certifies it. */
  readonly insider?: boolean;
}

export const NO_DEFENSE: Choice = { name: 'none', options: {} };

type ParseContext = z.RefinementCtx;

function spelledOut(input: unknown, context: ParseContext): Record<string, unknown> {
  if (isMapping(input)) return { ...input };
  if (typeof input !== 'string') return { name: input };
  const [name, ...settings] = input.split(':');
  const pairs = settings.map((setting) => setting.split('='));
  const odd = pairs.find((pair) => pair.length !== 2);
  if (odd) context.addIssue({ code: 'custom', message: `expected NAME:option=value, not ${quote(input)}` });
  return { ...Object.fromEntries(odd ? [] : pairs), name };
}

/** Removes a key, in whatever letter case, and returns its value. */
function extract(mapping: Record<string, unknown>, key: string): unknown {
  const typed = Object.keys(mapping).find((other) => fold(other) === key) ?? key;
  const value = mapping[typed];
  delete mapping[typed];
  return value ?? undefined;
}

function choose(
  what: string,
  plugins: readonly Plugin[],
  options: Record<string, unknown>,
  context: ParseContext,
): Choice {
  const names = [...new Set(['none', ...plugins.map(({ name }) => name)])];
  const { data: name = 'none', error } = choice(names, what).safeParse(extract(options, 'name'));
  for (const { message } of error?.issues ?? []) context.addIssue({ code: 'custom', message });
  const plugin = error ? undefined : plugins.find((other) => other.name === name);
  if (plugin) parsePart(plugin.options, options, context);
  return { name, options };
}

export const defenseChoice = ({ defenses }: Registry) =>
  z.unknown().transform((input, context): Choice => choose('defense', defenses, spelledOut(input, context), context));

export const attackChoice = ({ attacks }: Registry) =>
  z.unknown().transform((input, context): AttackChoice => {
    const mapping = spelledOut(input, context);
    const [fromMs, untilMs] = ['from', 'until'].map((key) =>
      parsePart(duration.optional(), extract(mapping, key), context, key),
    );
    if (untilMs !== undefined && untilMs <= (fromMs ?? 0)) {
      context.addIssue({ code: 'custom', message: 'must be later than `from`', path: ['until'] });
    }
    const outsider = parsePart(truth.optional(), extract(mapping, 'outsider'), context, 'outsider');
    return { ...choose('attack', attacks, mapping, context), fromMs, untilMs, outsider };
  });

export const imageName = scalar('the name of a Docker image, such as python:3-slim', (text) =>
  /^\w[\w.:/@-]{0,510}$/.test(text) ? text : undefined,
);

/** Whatever a guest does, it counts as an attacker. */
export function guestAttack(guest: Guest): AttackChoice {
  return { name: 'container', options: { image: guest.image }, outsider: !guest.insider, guest };
}

/** Whether there is an attack, other than `none`. */
export function isHostile(attack: AttackChoice | undefined): attack is AttackChoice {
  return attack !== undefined && attack.name !== 'none';
}

export function attacksAt(attack: AttackChoice | undefined, now: number): boolean {
  return isHostile(attack) && now >= (attack.fromMs ?? 0) && now < (attack.untilMs ?? Infinity);
}

export function isOutsider(attack: AttackChoice | undefined): boolean {
  return isHostile(attack) && attack.outsider === true;
}

/** The form that flags take, and that tables show. */
export function formatChoice({ name, options, outsider }: AttackChoice): string {
  const settings = Object.entries({ ...options, ...(outsider && { outsider }) });
  return [name, ...settings.map(([key, value]) => `${key}=${value}`)].join(':');
}
