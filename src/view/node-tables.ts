/** A running node's own tables, as the page shows them. */
import type { Address } from '../base/address.ts';
import { seconds } from '../base/formatting.ts';
import type { Tables } from '../runtime/control/protocol.ts';
import type { Conductor } from '../testbed/conductor.ts';
import type { TextTable } from './protocol.ts';
import { named } from './recorder/story.ts';

const MAX_REFUSALS = 8;

export function tablesOf({ routes, neighbors, status }: Tables, conductor: Conductor): TextTable[] {
  const name = (address: Address) => conductor.nameAt(address);
  const tables: TextTable[] = [
    {
      title: 'Distrusts',
      header: ['node', 'is', 'because'],
      rows: status.distrusts.map(({ suspect, blocked, reason }) => [
        name(suspect),
        blocked ? 'blocked' : 'avoided',
        named(conductor, reason),
      ]),
    },
    {
      title: 'Routes',
      header: ['to', 'next hop', 'hops', 'number', 'lifetime'],
      // The furthest first: those to the neighbours are of least interest.
      rows: routes
        .toSorted(
          (a, b) =>
            Number(b.valid) - Number(a.valid) ||
            Number(a.destination === a.nextHop) - Number(b.destination === b.nextHop) ||
            a.destination - b.destination,
        )
        .map((route) => [
          name(route.destination),
          route.valid ? name(route.nextHop) : 'invalid',
          String(route.hops ?? '–'),
          String(route.sequence ?? '–'),
          route.lifetimeMs === null ? 'in use' : seconds(route.lifetimeMs),
        ]),
    },
    {
      title: 'Neighbours',
      header: ['node', 'last heard', 'link'],
      rows: neighbors
        .toSorted((a, b) => a.neighbor - b.neighbor)
        .map(({ neighbor, heardMsAgo, oneWay }) => [
          name(neighbor),
          `${seconds(heardMsAgo)} ago`,
          oneWay ? 'one way' : 'up',
        ]),
    },
    {
      title: 'Refused',
      header: ['from', 'what', 'times', 'because'],
      rows: status.refusals
        .slice(0, MAX_REFUSALS)
        .map(({ from, kind, count, reason }) => [name(from), kind, String(count), named(conductor, reason)]),
    },
  ];
  return tables.filter(({ title, rows }) => rows.length > 0 || title === 'Routes');
}
