/** Puts a router together from names. The simulator and the daemon both get their routers here. */
import { insiderCredentials, outsiderCredentials } from '../../attacks/credentials.ts';
import { BadInput } from '../../base/errors.ts';
import { type AodvOptions, resolveParameters } from '../../core/aodv/parameters.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import type { KeySink } from '../../core/crypto/session.ts';
import { type PluginFactory, Router, type RouterOutput, type RouterSetup } from '../../core/router.ts';
import type { Registry } from '../plugins/registry.ts';
import { type AttackChoice, type Choice, isHostile, isOutsider } from './choices.ts';
import { type Situation, surroundingsOf } from './situation.ts';
import { timedAttack } from './timed-attack.ts';

export interface NodeSetup extends Pick<RouterSetup, 'address' | 'random' | 'now' | 'state'> {
  readonly registry: Registry;
  readonly aodv: AodvOptions;
  /** Whether the link reports a unicast that failed. */
  readonly linkFeedback: boolean;
  readonly defense: Choice;
  readonly attack?: AttackChoice;
  readonly credentials?: Credentials;
  readonly logKeys?: KeySink;
  readonly situation?: Situation;
}

function credentialsOf({
  registry,
  address,
  attack,
  defense,
  credentials,
  random,
}: NodeSetup): Credentials | undefined {
  if (!isHostile(attack) || !registry.needsIdentity(defense)) return credentials;
  if (isOutsider(attack)) return outsiderCredentials(address, random);
  return credentials && insiderCredentials(address, credentials);
}

/** An attacker runs the defense too, beneath its attack, and so speaks its wire format. */
export function assemble(setup: NodeSetup, output: RouterOutput): Router {
  const { registry, attack, defense } = setup;
  const credentials = credentialsOf(setup);
  if (registry.needsIdentity(defense) && !credentials) {
    throw new BadInput(
      `the defense ${defense.name} needs a certificate, which is missing: make one with \`meshward ca issue\`, and give it with --identity`,
    );
  }
  const defender = registry.defense(defense);
  const attacker = registry.attack(attack);
  const options = { ...setup.aodv, ...defender.aodv };
  const plugins: PluginFactory[] = [(node) => defender.create(node, defender.options.parse(defense.options))];
  if (attack && attacker)
    plugins.unshift((node, setParameters) =>
      timedAttack(node, attacker, attack, resolveParameters(options, setup.linkFeedback), setParameters),
    );
  const { protocol } = defender;
  if (setup.situation?.bystander && !protocol) plugins.push(() => ({ receive() {} }));
  return new Router(
    {
      ...setup,
      parameters: resolveParameters({ ...options, ...attacker?.aodv }, setup.linkFeedback),
      codec: registry.codecFor(defense),
      plugins,
      protocol: protocol && ((node) => protocol(node, defender.options.parse(defense.options))),
      resources: {
        defense: defense.name,
        credentials: registry.needsIdentity(defense) ? credentials : undefined,
        logKeys: setup.logKeys,
        ...surroundingsOf(setup.situation),
      },
    },
    output,
  );
}
