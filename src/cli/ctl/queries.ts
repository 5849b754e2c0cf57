/** The `ctl` commands that only read a daemon's state. */
import { formatAddress } from '../../base/address.ts';
import { printable } from '../../base/errors.ts';
import { formatTable, seconds } from '../../base/formatting.ts';
import type { Status } from '../../runtime/control/protocol.ts';
import { describe } from '../../runtime/node/events.ts';
import type { CtlAction } from './action.ts';

/** The text shows only the latest refusals. `--json` has them all. */
const MAX_REFUSALS_SHOWN = 10;

function statusText({ counters, uptimeMs, distrusts, refusals, ...rest }: Status): string {
  const facts = {
    ...rest,
    address: formatAddress(rest.address),
    attack: rest.attack ?? 'none',
    uptime: `${Math.round(uptimeMs / 1000)} s`,
  };
  const suspects = distrusts.map(({ suspect, blocked, reason }) => [
    formatAddress(suspect),
    blocked ? 'blocked' : 'avoided',
    printable(reason),
  ]);
  const refused = refusals
    .slice(0, MAX_REFUSALS_SHOWN)
    .map(({ from, kind, destination, count, lastMsAgo, reason }) => [
      formatAddress(from),
      String(count),
      `${seconds(lastMsAgo)} ago`,
      destination === null ? kind : `${kind} for ${formatAddress(destination)}`,
      printable(reason),
    ]);
  const more = refusals.length - refused.length;
  return [
    formatTable(
      Object.entries({ ...facts, ...counters }).map(([key, value]) => [key, String(value)]),
      [0, 1],
    ),
    suspects.length > 0 && formatTable([['distrusted', 'is', 'because'], ...suspects], [0, 1, 2]),
    refused.length > 0 && formatTable([['refused from', 'times', 'last', 'what', 'because'], ...refused], [0, 3, 4]),
    more > 0 && `--json shows ${more} earlier refusals too.\n`,
  ]
    .filter(Boolean)
    .join('\n');
}

export const status: CtlAction = () => async (daemon, print) => {
  const answer = await daemon.call('status');
  print(answer, statusText(answer));
};

export const neighbors: CtlAction = () => async (daemon, print) => {
  const answer = await daemon.call('neighbors');
  const rows = answer.map((row) => [
    formatAddress(row.neighbor),
    `${row.heardMsAgo} ms ago`,
    row.oneWay ? 'one way' : 'up',
  ]);
  print(answer, formatTable([['neighbour', 'heard', 'link'], ...rows], [0, 2]));
};

export const routes: CtlAction = () => async (daemon, print) => {
  const answer = await daemon.call('routes');
  const rows = answer.map((route) => [
    formatAddress(route.destination),
    route.valid ? formatAddress(route.nextHop) : 'invalid',
    String(route.hops ?? 'unknown'),
    String(route.sequence ?? 'unknown'),
    route.lifetimeMs === null ? `used ${seconds(route.usedMsAgo ?? 0)} ago` : seconds(route.lifetimeMs),
  ]);
  print(answer, formatTable([['destination', 'next hop', 'hops', 'number', 'lifetime'], ...rows], [0, 1]));
};

export const watch: CtlAction = (flags) => async (daemon, print) => {
  daemon.onNotice = ({ at, event, leftOut }) => {
    const gap = leftOut ? ` (${leftOut} more such events were left out)` : '';
    print({ at, ...event, leftOut }, `${(at / 1000).toFixed(3).padStart(10)}  ${printable(describe(event))}${gap}\n`);
  };
  await daemon.call('watch', { all: flags.all === true });
  await daemon.closed;
};
