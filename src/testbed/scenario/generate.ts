/** `generate:` makes a chain, a grid, a random field or random waypoint movement. */
import { z } from 'zod';
import { findName, fold, unknownName } from '../../base/input/names.ts';
import { distance, duration, positive, speed } from '../../base/input/quantities.ts';
import {
  byShape,
  Invalid,
  isMapping,
  object,
  optional,
  pairOf,
  scalar,
  whole,
  withAliases,
} from '../../base/input/schema.ts';
import { seededRandom } from '../../base/random.ts';
import type { Position, Waypoint } from '../../base/track.ts';
import { MAX_NODES, MAX_WAYPOINTS, type Network, siteOn } from './network.ts';

const DEFAULT = { chainNodes: 5, gridSide: 5, spacing: 200, nodes: 50, side: 1000, speed: 20 };
/** With a least speed near 0, slow trips pile up, and the mean speed falls for as long as the run lasts. */
const LEAST_SHARE_OF_SPEED = 0.1;

const KINDS = ['chain', 'grid', 'field', 'waypoint'] as const;
type GeneratorKind = (typeof KINDS)[number];
const OTHER_NAMES = new Map<string, GeneratorKind>([
  ['line', 'chain'],
  ['random', 'field'],
  ['rwp', 'waypoint'],
  ['waypoints', 'waypoint'],
]);
const ALIASES = {
  name: ['type', 'kind', 'model'],
  nodes: ['count'],
  columns: ['cols'],
  spacing: ['distance'],
  area: ['size'],
  speed: ['maxSpeed'],
  pause: ['pauseTime'],
};

const name = scalar(`one of ${KINDS.join(', ')}`, (text) => {
  const short = fold(text).replace(/^random(?=.)/, '');
  return findName(short, KINDS) ?? OTHER_NAMES.get(short) ?? new Invalid(unknownName('generator', text, KINDS));
});
const nodes = whole(1, MAX_NODES);
const side = positive(distance);
const area = z.preprocess(
  (input) => {
    const sides = Array.isArray(input) || isMapping(input) ? undefined : String(input).split(/[x×]/i);
    return sides?.length === 1 ? [input, input] : (sides ?? input);
  },
  pairOf(side, '[1000, 1000]'),
);
const speeds = byShape((input) =>
  Array.isArray(input)
    ? pairOf(speed, '[1, 20]').transform(([min, max]) => ({ min: min as number | undefined, max }))
    : speed.transform((max) => ({ min: undefined, max })),
);
const field = { nodes, area, width: side, height: side };
const KEYS = {
  chain: { nodes, spacing: distance },
  grid: { nodes, rows: nodes, columns: nodes, spacing: distance },
  field,
  waypoint: { ...field, speed: speeds, minSpeed: speed, pause: duration },
};

type GeneratorKeys = typeof KEYS.grid & typeof KEYS.waypoint;
export type Generator = { readonly name: GeneratorKind } & {
  readonly [K in keyof GeneratorKeys]?: z.output<GeneratorKeys[K]>;
};

export const generator = withAliases(
  'name',
  ALIASES,
  byShape((input) => {
    const given = (input as Record<string, unknown>).name;
    const kind = name.safeParse(given).data;
    return (kind ? object({ name, ...optional(KEYS[kind]) }) : z.object({ name })) as z.ZodType<Generator>;
  }),
);

type Fail = (cause: string, key?: string) => never;

export function generate(wanted: Generator, seed: number, durationMs: number, fail: Fail): Network {
  const lattice = wanted.name === 'chain' || wanted.name === 'grid';
  const tracks = lattice ? latticeOf(wanted, fail) : wanderers(wanted, seed, durationMs, fail);
  return { sites: tracks.map((track, index) => siteOn(index, track)) };
}

/** The nodes are numbered row by row. */
function latticeOf({ name, nodes, rows, columns, spacing = DEFAULT.spacing }: Generator, fail: Fail): Waypoint[][] {
  if (name === 'chain') columns = nodes ??= DEFAULT.chainNodes;
  nodes ??= (rows ?? columns ?? DEFAULT.gridSide) * (columns ?? rows ?? DEFAULT.gridSide);
  const width = columns ?? Math.ceil(rows ? nodes / rows : Math.sqrt(nodes));
  if (nodes > MAX_NODES) fail(`${nodes} nodes; the limit is ${MAX_NODES}`);
  if (rows && nodes > rows * width) fail(`${nodes} nodes do not fit in ${rows} rows of ${width}`, 'nodes');
  return Array.from({ length: nodes }, (_, n) => [[0, (n % width) * spacing, Math.floor(n / width) * spacing]]);
}

/** Each node has its own random stream, so that adding nodes or time leaves the earlier tracks as they were. */
function wanderers(wanted: Generator, seed: number, durationMs: number, fail: Fail): Waypoint[][] {
  if (wanted.area && (wanted.width ?? wanted.height)) fail('give `area`, or `width` and `height`, not both', 'area');
  if (wanted.speed?.min !== undefined && wanted.minSpeed !== undefined) fail('`speed` has the least too', 'minSpeed');
  const width = wanted.area?.[0] ?? wanted.width ?? wanted.height ?? DEFAULT.side;
  const height = wanted.area?.[1] ?? wanted.height ?? width;
  const fastest = wanted.name === 'field' ? 0 : (wanted.speed?.max ?? DEFAULT.speed);
  const slowest = wanted.speed?.min ?? wanted.minSpeed ?? fastest * LEAST_SHARE_OF_SPEED;
  if (fastest > 0 && slowest > fastest) fail(`the least speed, ${slowest}, is above the greatest, ${fastest}`, 'speed');
  let waypoints = 0;
  return Array.from({ length: wanted.nodes ?? DEFAULT.nodes }, (_, index) => {
    const random = seededRandom(seed, 'movement', index);
    const somewhere = (): Position => [random.fraction() * width, random.fraction() * height];
    let [atMs, here] = [0, somewhere()];
    const track: Waypoint[] = [];
    const reach = () => {
      if (++waypoints > MAX_WAYPOINTS)
        fail(`more than ${MAX_WAYPOINTS} waypoints; use fewer nodes, less time or less speed`);
      track.push([atMs, here[0], here[1]]);
    };
    for (reach(); fastest > 0 && atMs < durationMs; reach()) {
      if (wanted.pause) {
        atMs += wanted.pause;
        reach();
      }
      const there = somewhere();
      const metresPerSecond = fastest - random.fraction() * (fastest - slowest);
      atMs += (1000 * Math.hypot(there[0] - here[0], there[1] - here[1])) / metresPerSecond;
      here = there;
    }
    return track;
  });
}
