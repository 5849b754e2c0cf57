/** What the library offers to the author of a plug-in. */
import { Cache as BoundedMap } from '../base/cache.ts';
import { distance, duration, share } from '../base/input/quantities.ts';
import { address, choice, text, truth, whole } from '../base/input/schema.ts';
import type { Node } from '../core/plugin.ts';
import type { Definition } from '../runtime/plugins/definition.ts';
import { libraryRegistry } from '../runtime/plugins/library-registry.ts';
import { register as addTo } from '../runtime/plugins/register.ts';

/** From now on, the plug-in's name works in `simulate` and `createRouter` wherever a built-in one does. */
export function register(definition: Definition): void {
  addTo(libraryRegistry, definition);
}

/** Schemas for a plug-in's options. They read what people type: `1.5s` as 1500, `10%` as 0.1. */
export const option = { whole, truth, choice, text, duration, distance, share, address };

/** A map that forgets: each entry after its lifetime, and the one set longest ago when it is full. */
export interface Cache<K, V> extends Iterable<[K, V]> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): V;
  delete(key: K): boolean;
}

export function createCache<K, V>(node: Pick<Node, 'now'>, limit: number, lifetimeMs?: number): Cache<K, V> {
  return new BoundedMap(node, limit, lifetimeMs);
}
