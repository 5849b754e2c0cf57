/** A defense or an attack as a user writes it. */
import type { z } from 'zod';
import type { Attack } from '../../attacks/attack.ts';
import type { Plugin } from '../../core/plugin.ts';

type OptionsOf<S extends z.ZodRawShape> = z.output<z.ZodObject<S>>;

interface WithOptions<S> {
  /** A schema for each option, with its default and its description. */
  readonly options?: S;
}

export interface DefenseDefinition<S extends z.ZodRawShape = z.ZodRawShape>
  extends WithOptions<S>,
    Pick<
      Plugin<OptionsOf<S>>,
      'name' | 'summary' | 'create' | 'aodv' | 'layouts' | 'overheadBytes' | 'anchors' | 'needsIdentity'
    > {}

export interface AttackDefinition<S extends z.ZodRawShape = z.ZodRawShape>
  extends WithOptions<S>,
    Pick<Attack<OptionsOf<S>>, 'name' | 'summary' | 'create' | 'aodv' | 'pairing'> {}

/** What a plug-in's file exports, and what `register` takes. */
export interface Definition {
  readonly role: 'defense' | 'attack';
  readonly name: string;
  readonly summary: string;
}

export function defineDefense<S extends z.ZodRawShape>(defense: DefenseDefinition<S>): Definition {
  return { ...defense, role: 'defense' };
}

export function defineAttack<S extends z.ZodRawShape>(attack: AttackDefinition<S>): Definition {
  return { ...attack, role: 'attack' };
}

export function isDefinition(value: unknown): value is Definition {
  const role = (value as Partial<Definition> | null | undefined)?.role;
  return role === 'defense' || role === 'attack';
}
