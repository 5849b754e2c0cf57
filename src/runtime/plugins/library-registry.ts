import { Registry } from './registry.ts';

/**
 * The registry behind the library's `register`, `simulate` and `createRouter`, which take none as an argument. A file
 * given with `--plugin` may call them, so such files are loaded into it too. All other code is handed its registry.
 */
export const libraryRegistry = new Registry();
