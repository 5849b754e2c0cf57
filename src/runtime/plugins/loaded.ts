/** The files that this program has loaded, for whoever starts another or keeps results. */
import type { Choice } from '../node/choices.ts';
import type { Definition } from './definition.ts';

export interface Loaded {
  /** Absolute, and through no link. */
  readonly file: string;
  /** Of its code, as it was loaded. */
  readonly digest: string;
  readonly definitions: readonly Definition[];
}

export const LOADED: Loaded[] = [];

/** The digests of the users' code that a plan runs, in an order that the flags' order does not change. */
export function codeOfPlan({ defense, nodes }: { defense: Choice; nodes: readonly { attack?: Choice }[] }): string[] {
  const isUsed = ({ role, name }: Definition) =>
    role === 'defense' ? defense.name === name : nodes.some(({ attack }) => attack?.name === name);
  return LOADED.flatMap(({ definitions, digest }) => (definitions.some(isUsed) ? digest : [])).sort();
}
