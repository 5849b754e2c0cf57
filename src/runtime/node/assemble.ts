/** Puts a router together from names. The simulator and the daemon both get their routers here. */
import { insiderCredentials, outsiderCredentials } from '../../attacks/credentials.ts';
import { ATTACKS } from '../../attacks/list.ts';
import { BadInput } from '../../base/errors.ts';
import { type AodvOptions, resolveParameters } from '../../core/aodv/parameters.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import type { KeySink } from '../../core/crypto/session.ts';
import type { Node, Plugin } from '../../core/plugin.ts';
import { Router, type RouterOutput, type RouterSetup } from '../../core/router.ts';
import { Codec } from '../../core/wire/codec.ts';
import { DEFENSES } from '../../defenses/list.ts';
import { type AttackChoice, type Choice, isHostile, isOutsider, pluginOf } from './choices.ts';
import { type Situation, surroundingsOf } from './situation.ts';
import { scheduled } from './timed-attack.ts';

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
