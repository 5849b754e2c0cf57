/** ns-2 movement files, as setdest, BonnMotion and SUMO write them. */
import { quote } from '../../../base/errors.ts';
import { MAX_SPEED } from '../../../base/input/quantities.ts';
import type { TextFile } from '../../../base/input/text-file.ts';
import type { Waypoint } from '../../../base/track.ts';
import { MAX_NODES, MAX_WAYPOINTS, type Network, type Note, siteOn } from '../network.ts';
import { Lines } from './lines.ts';
import { eachCommand, nodeNumber } from './tcl.ts';

/** An order to move. Without a speed it is a jump, along the axes that it names. */
interface Order {
  readonly atMs: number;
  readonly x?: number;
  readonly y?: number;
  readonly speed?: number;
}

interface Mover {
  x?: number;
  y?: number;
  readonly orders: Order[];
}

export function readNs2Movement(input: TextFile, note: Note): Network {
  const lines: Lines = new Lines(input);
  const movers = new Map<number, Mover>();
  let [lastMs, orders] = [0, 0];
  eachCommand(lines, (words, atMs) => {
    const [subject, verb, key] = words;
    const number = nodeNumber(subject);
    if (number !== undefined && verb === 'random-motion' && key === '0') return;
    const sets = verb === 'set' && words.length === 4 && (key === 'x_' || key === 'y_' || key === 'z_');
    if (number === undefined || !(sets || (verb === 'setdest' && words.length === 5)))
      lines.fail(`expected \`$node_(N) set X_ X\` or \`$node_(N) setdest X Y SPEED\`, not ${quote(words.join(' '))}`);
    const mover = movers.get(number) ?? { orders: [] };
    if (movers.set(number, mover).size > MAX_NODES) lines.fail(`more than ${MAX_NODES} nodes`);
    // Each order makes at most two waypoints.
    if (++orders > MAX_WAYPOINTS / 2) lines.fail(`more than ${MAX_WAYPOINTS / 2} commands`);
    lastMs = Math.max(lastMs, atMs ?? 0);
    if (sets) {
      const [axis, value] = [key === 'x_' ? 'x' : 'y', lines.coordinate(words[3])] as const;
      if (key === 'z_') return;
      if (atMs === undefined) mover[axis] = value;
      else mover.orders.push({ atMs, [axis]: value });
    } else {
      const speed = lines.number(words[4], 'a speed in metres a second', 0, MAX_SPEED);
      mover.orders.push({ atMs: atMs ?? 0, x: lines.coordinate(key), y: lines.coordinate(words[3]), speed });
    }
  });
  if (movers.size === 0) lines.fail('there is no node in this movement file', 1);
  const sorted = [...movers].sort(([a], [b]) => a - b);
  const unplaced = sorted.filter(([, mover]) => !isPlaced(mover)).map(([number]) => number);
  if (unplaced.length > 0) {
    const who = `${unplaced.length} of the nodes (the first is ${unplaced[0]})`;
    note(`${input.file}: ${who} lack a first X_ or Y_, which is taken as 0, as in ns-2.`);
  }
  return { sites: sorted.map(([number, mover]) => siteOn(number, trackOf(mover))), lastMs };
}

function isPlaced(mover: Mover): boolean {
  const jumps = mover.orders.filter(({ atMs, speed }) => atMs === 0 && speed === undefined);
  return [mover, ...jumps].some(({ x }) => x !== undefined) && [mover, ...jumps].some(({ y }) => y !== undefined);
}

/** Every order ends the trip that is under way, wherever the node has got to. */
function trackOf({ x = 0, y = 0, orders }: Mover): Waypoint[] {
  const track: Waypoint[] = [[0, x, y]];
  for (const order of orders.sort((a, b) => a.atMs - b.atMs)) {
    const [atMs, x, y] = haltAt(track, order.atMs);
    const [toX, toY] = [order.x ?? x, order.y ?? y];
    if (order.speed === 0 || (toX === x && toY === y)) continue;
    if (order.speed !== undefined) track.push([atMs + (1000 * Math.hypot(toX - x, toY - y)) / order.speed, toX, toY]);
    // X_ and Y_ at one time are one jump, and a jump at time 0 is where the node starts.
    else if (atMs === 0 || track.at(-2)?.[0] === atMs) track[track.length - 1] = [atMs, toX, toY];
    else track.push([atMs, toX, toY]);
  }
  return track;
}

/** Makes the track end at this time, and returns its end. */
function haltAt(track: Waypoint[], atMs: number): Waypoint {
  const [endMs, endX, endY] = track.at(-1) as Waypoint;
  if (endMs < atMs) track.push([atMs, endX, endY]);
  if (endMs > atMs) {
    track.pop();
    const [startMs, x, y] = track.at(-1) as Waypoint;
    const part = (atMs - startMs) / (endMs - startMs);
    if (atMs > startMs) track.push([atMs, x + part * (endX - x), y + part * (endY - y)]);
  }
  return track.at(-1) as Waypoint;
}
