/** What a daemon says of its key log. */

import { printable } from '../src/base/errors.ts';
import type { Plugin } from '../src/core/plugin.ts';
import type { Log } from './log.ts';

/** That keys are written is said as an error, which no log level hides. */
export function announceKeyLog(path: string, defense: Plugin, log: Log): void {
  if (defense.sealing)
    log.error(`THIS NODE WRITES ITS SESSION KEYS TO ${printable(path)}: whoever has that file can read its traffic`);
  else log.warn(`--keylog: the defense ${defense.name} has no sessions, so nothing will be logged`);
}
