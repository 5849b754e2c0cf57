/** Puts a router together from names. The simulator and the daemon both get their routers here. */
import { insiderCredentials, outsiderCredentials } from '../attacks/credentials.ts';
import { ATTACKS } from '../attacks/list.ts';
import type { Credentials } from '../crypto/credentials.ts';
import type { KeySink } from '../crypto/session.ts';
import { DEFENSES } from '../defenses/list.ts';
import { BadInput } from '../input/errors.ts';
import { type AodvOptions, resolveParameters } from '../routing/parameters.ts';
import type { Node, Plugin } from '../routing/plugin.ts';
import { Router, type RouterOutput, type RouterSetup } from '../routing/router.ts';
import { Codec } from '../wire/codec.ts';
import { type AttackChoice, type Choice, isHostile, isOutsider, pluginOf } from './choices.ts';
import { scheduled } from './scheduled.ts';
import { type Situation, surroundingsOf } from './situation.ts';

export interface NodeSetup extends Pick<RouterSetup, 'address' | 'random' | 'now' | 'state'> {
  readonly aodv: AodvOptions;
  /** Whether the link reports a unicast that failed. */
  readonly linkFeedback: boolean;
  readonly defense: Choice;
  readonly attack?: AttackChoice;
  readonly credentials?: Credentials;
  readonly logKeys?: KeySink;
  readonly situation?: Situation;
}

const codecs = new WeakMap<Plugin, Codec>();

/** A node understands AODV and its own defense. */
export function codecFor(defense: Choice): Codec {
  const plugin = pluginOf(DEFENSES, defense) as Plugin;
  if (!codecs.has(plugin)) codecs.set(plugin, new Codec(plugin.layouts));
  return codecs.get(plugin) as Codec;
}

export function needsIdentity(defense: Choice): boolean {
  const plugin = pluginOf(DEFENSES, defense);
  return plugin?.needsIdentity?.(plugin.options.parse(defense.options)) ?? false;
}

export function hasSessions(defense: Choice): boolean {
  return pluginOf(DEFENSES, defense)?.sealing !== undefined;
}

function credentialsOf({ address, attack, defense, credentials, random }: NodeSetup): Credentials | undefined {
  if (!isHostile(attack) || !needsIdentity(defense)) return credentials;
  if (isOutsider(attack)) return outsiderCredentials(address, random);
  return credentials && insiderCredentials(address, credentials);
}

/** An attacker runs the defense too, beneath its attack, and so speaks its wire format. */
export function assemble(setup: NodeSetup, output: RouterOutput): Router {
  const { attack, defense } = setup;
  const credentials = credentialsOf(setup);
  if (needsIdentity(defense) && !credentials) {
    throw new BadInput(
      `the defense ${defense.name} needs a certificate, which is missing: make one with \`meshward ca issue\`, and give it with --identity`,
    );
  }
  const defender = pluginOf(DEFENSES, defense) as Plugin;
  const attacker = attack && pluginOf(ATTACKS, attack);
  const options = { ...setup.aodv, ...defender.aodv };
  const plugins = [(node: Node) => defender.create(node, defender.options.parse(defense.options))];
  if (attack && attacker)
    plugins.unshift((node) => scheduled(node, attacker, attack, resolveParameters(options, setup.linkFeedback)));
  if (setup.situation?.bystander) plugins.push(() => ({ receive() {} }));
  return new Router(
    {
      ...setup,
      parameters: resolveParameters({ ...options, ...attacker?.aodv }, setup.linkFeedback),
      codec: codecFor(defense),
      plugins,
      outfit: {
        defense: defense.name,
        credentials: needsIdentity(defense) ? credentials : undefined,
        logKeys: setup.logKeys,
        ...surroundingsOf(setup.situation),
      },
    },
    output,
  );
}
