/** The defenses and attacks that a program knows by name: the built-in ones, and then the user's own. */
import type { Attack } from '../../attacks/attack.ts';
import { ATTACKS } from '../../attacks/list.ts';
import type { Plugin } from '../../core/plugin.ts';
import { Codec } from '../../core/wire/codec.ts';
import { DEFENSES } from '../../defenses/list.ts';
import type { Choice } from '../node/choices.ts';
import type { Definition } from './definition.ts';

export interface PluginFile {
  /** Absolute, with symbolic links resolved. */
  readonly path: string;
  /** The hash of its code, as it was loaded. */
  readonly digest: string;
  readonly definitions: readonly Definition[];
}

export class Registry {
  readonly defenses: Plugin[] = [...DEFENSES];
  readonly attacks: Attack[] = [...ATTACKS];
  /** The user's definitions that `register` has added to those two lists. */
  readonly definitions = new Set<Definition>();
  /** The files that `--plugin` named. A program hands them on to the processes and threads that it starts. */
  readonly files: PluginFile[] = [];
  private readonly codecs = new Map<string, Codec>();

  /** The name must have been checked against this registry, by `defenseChoice`. */
  defense({ name }: Choice): Plugin {
    return this.defenses.find((plugin) => plugin.name === name) as Plugin;
  }

  /** An honest node has no attack plug-in, and neither has a container of the user's own. */
  attack(choice: Choice | undefined): Attack | undefined {
    return choice && this.attacks.find(({ name }) => name === choice.name);
  }

  needsIdentity(defense: Choice): boolean {
    const plugin = this.defense(defense);
    return plugin.needsIdentity?.(plugin.options.parse(defense.options)) ?? false;
  }

  /** A node understands the messages of AODV and of its own defense. */
  codecFor(defense: Choice): Codec {
    if (!this.codecs.has(defense.name)) this.codecs.set(defense.name, new Codec(this.defense(defense).layouts));
    return this.codecs.get(defense.name) as Codec;
  }
}

/** Building a schema is slow, so `build` is called only once for each registry. */
export function perRegistry<T>(build: (registry: Registry) => T): (registry: Registry) => T {
  const built = new WeakMap<Registry, T>();
  return (registry) => built.get(registry) ?? (built.set(registry, build(registry)).get(registry) as T);
}
