/** Why a port was not forwarded, in words. */
import { causeOf, codeOf, Failure } from '../../src/base/errors.ts';
import { type Forward, formatForward } from './rules.ts';
import type { CloseCause } from './stream.ts';

export const CAUSES: Record<CloseCause, string> = {
  aborted: 'the other end broke it off',
  notExposed: 'that node does not expose the port to this one; it needs --expose',
  refused: 'the port is exposed, but nothing there takes it',
  busy: 'that node has too many connections',
  unknown: 'that node knows nothing of it, and may have restarted',
  timedOut: 'that node gave up waiting',
  unreachable: 'no route to that node was found',
  silent: 'no answer came in time',
};

const BIND_CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use; choose another',
  EACCES: 'a port below 1024 needs root or CAP_NET_BIND_SERVICE; choose another',
  EADDRNOTAVAIL: 'this machine does not have that address',
};

export function cannotListen(rule: Forward, error: unknown): Failure {
  return new Failure(`cannot forward ${formatForward(rule)}: ${BIND_CAUSES[codeOf(error) ?? ''] ?? causeOf(error)}`);
}
