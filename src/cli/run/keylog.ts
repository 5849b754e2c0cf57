/** `--keylog` for `run` and `sim`. */
import { BadInput, Failure } from '../../base/errors.ts';
import type { Flags } from '../../base/input/flags.ts';
import { isSameFile } from '../../base/input/same-file.ts';
import type { KeySink } from '../../core/crypto/session.ts';
import { KeyLogWriter } from '../../runtime/keylog/writer.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { say } from '../progress.ts';

/** A simulation hands its keys to `add`. The daemons of `run` append to `path` themselves. */
export interface RunKeyLog {
  readonly path: string;
  readonly add: KeySink;
  /** Throws if a line could not be written. */
  close(): void;
}

export function openKeyLog(flags: Flags, plans: readonly Plan[]): RunKeyLog | undefined {
  const path = flags.keylog;
  if (typeof path !== 'string') return undefined;
  for (const other of ['pcap', 'report'])
    if (typeof flags[other] === 'string' && isSameFile(path, flags[other]))
      throw new BadInput(`--keylog and --${other} both name ${path}; give each a file of its own`);
  let failure: Failure | undefined;
  const writer = new KeyLogWriter(path, (message) => {
    failure = new Failure(message);
  });
  const unsealed = plans.filter(({ registry, defense }) => !registry.defense(defense).sealing);
  for (const name of new Set(unsealed.map(({ defense }) => defense.name)))
    say(`meshward: --keylog: the defense ${name} has no sessions, so nothing will be logged under it`);
  return {
    path,
    add: writer.add,
    close() {
      writer.close();
      if (failure) throw failure;
    },
  };
}
