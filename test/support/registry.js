import { Registry } from '../../src/runtime/plugins/registry.ts';

/** Has the built-in plug-ins alone. A test that registers its own makes another. */
export const BUILT_IN = new Registry();
