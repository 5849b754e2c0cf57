/** `ctl ping` and `ctl trace`, which send packets through the mesh. */
import { setTimeout as sleep } from 'node:timers/promises';
import { type Address, formatAddress } from '../../base/address.ts';
import { Failure, printable } from '../../base/errors.ts';
import { formatTable } from '../../base/formatting.ts';
import { type Flags, flag } from '../../base/input/flags.ts';
import { duration, positive } from '../../base/input/quantities.ts';
import { address, whole } from '../../base/input/schema.ts';
import { check, labelled } from '../../base/input/source.ts';
import type { Trace, TraceHop } from '../../runtime/control/protocol.ts';
import type { CtlAction, DaemonChannel } from './action.ts';

const PING_INTERVAL_MS = 200;

function requestOf(name: string, flags: Flags): { destination: Address; timeoutMs: number } {
  const timeout = positive(duration).refine((ms) => ms <= 600_000, 'at most 10min');
  return {
    destination: check(labelled(name, flags.address), address),
    timeoutMs: flag(flags, 'timeout', timeout) ?? 5000,
  };
}

function causesSince(startedAt: number, daemon: DaemonChannel, destination: Address): Promise<string[]> {
  return daemon.call('explain', { destination, withinMs: performance.now() - startedAt });
}

function unanswered(destination: Address, causes: readonly string[]): Failure {
  const known = causes.map((cause) => `\n  ${printable(cause)}`).join('');
  return new Failure(`${formatAddress(destination)} did not answer${known && `. This node${known}`}`);
}

export const ping: CtlAction = (flags) => {
  const request = requestOf('ping', flags);
  const { destination } = request;
  const count = flag(flags, 'count', whole(1, 1_000_000)) ?? 3;
  return async (daemon, print) => {
    const startedAt = performance.now();
    let causes: string[] | undefined;
    let answers = 0;
    for (let sent = 0; sent < count; sent++) {
      if (sent > 0) await sleep(PING_INTERVAL_MS);
      const answer = await daemon.call('ping', request);
      if (answer) answers++;
      causes = answer ? undefined : await causesSince(startedAt, daemon, destination);
      const outcome = answer ? `${answer.rttMs.toFixed(1)} ms, hop count ${answer.hops}` : 'no answer';
      print(
        { destination, answered: answer !== null, ...answer, causes },
        `${formatAddress(destination)}: ${outcome}\n`,
      );
    }
    if (answers === 0) throw unanswered(destination, causes ?? []);
  };
};

export const trace: CtlAction = (flags) => {
  const request = requestOf('trace', flags);
  return async (daemon, print) => {
    const startedAt = performance.now();
    const found = await daemon.call('trace', request);
    const causes = found.reached ? undefined : await causesSince(startedAt, daemon, found.destination);
    print({ ...found, causes }, traceText(found));
    if (causes) throw unanswered(found.destination, causes);
  };
};

export function traceText(found: Trace): string {
  const rows = found.hops.map((hop, at) => [
    String(at + 1),
    formatAddress(hop.address),
    hop.rttMs === null ? 'no answer' : `${hop.rttMs.toFixed(1)} ms`,
    hop.rttMs === null || hop.address === found.destination ? '' : describeHop(hop),
  ]);
  const table = rows.length > 0 ? formatTable([['hop', 'node', 'round trip', 'says that it'], ...rows], [1, 3]) : '';
  const ending = endingOf(found);
  return ending ? `${table}${ending}\n` : table;
}

function describeHop({ passedOn, nextHop }: TraceHop): string {
  if (nextHop === null) return 'passed nothing on, and knows no way';
  return `${passedOn ? 'passed packets to' : 'passed nothing on; its last way was by'} ${formatAddress(nextHop)}`;
}

function endingOf({ destination, reached, hops, end }: Trace): string | undefined {
  const target = formatAddress(destination);
  const last = hops.at(-1);
  if (!last) return `This node found no route to ${target}.`;
  const name = formatAddress(last.address);
  const yet = reached ? ` Yet ${target} answered.` : '';
  if (end === 'loop')
    return `A loop: ${name} sends the packets back to ${formatAddress(last.nextHop as Address)}.${yet}`;
  if (end === 'tooLong') return `The trace gives up after ${hops.length} hops.${yet}`;
  if (end === 'silent') return `${name} is silent, so the hops after it are unknown.${yet}`;
  if (reached) return end === 'deadEnd' ? `${name} denies passing packets on.${yet}` : undefined;
  const sink = hops.find(({ rttMs, passedOn }) => rttMs !== null && !passedOn);
  if (sink)
    return `The packets end at ${formatAddress(sink.address)}, or on the link to it: it has no route, or is a black hole.`;
  return `No hop admits to a loss: ${target} is down, its answer was lost, or a hop lies.`;
}
