/** What an attack is, beyond any other plug-in. */
import type { Plugin } from '../core/plugin.ts';

/** A plug-in that does harm. Its `aodv` options hold while it attacks. */
export interface Attack<Options = unknown> extends Plugin<Options> {
  /** What the host does for each pair of them: gives each the option `partner`, or joins them by a tunnel. */
  readonly pairing?: 'partner' | 'tunnel';
  /** The defenses that it is meant for. Under any other, it behaves as the attack `otherwise` does with no options. */
  readonly meantFor?: { readonly defenses: readonly string[]; readonly otherwise: string };
}

/** Infers the type of the options from their schema. */
export function defineAttack<Options>(attack: Attack<Options>): Attack<Options> {
  return attack;
}
