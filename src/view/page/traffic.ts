/** Draws all that moves: packets, the messages of routing, and what the defense is looking at. */
import type { Position } from '../../base/track.ts';
import type { ViewEventOf } from '../protocol.ts';
import { COLOURS, flowColour } from './colours.ts';
import { between, type Painter } from './painter.ts';
import { HOP_MS, type Scene, SPLASH_MS } from './scene.ts';

/** Every other kind of message is a defense's. */
const KINDS = new Map([
  ['RREQ', COLOURS.request],
  ['RREP', COLOURS.reply],
  ['RREP-ACK', COLOURS.reply],
  ['RERR', COLOURS.trouble],
]);

export function drawTraffic(painter: Painter, scene: Scene): void {
  for (const effect of scene.effects) if (effect.type === 'mark') drawJudged(painter, scene, effect);
  for (const effect of scene.effects) {
    if (effect.type === 'frame') drawMessage(painter, scene, effect);
    else if (effect.type === 'packet') drawPacket(painter, scene, effect);
  }
}

/** The path or the link that the defense is looking at, as far as it exists: a forger may have made it up. */
function drawJudged(painter: Painter, scene: Scene, mark: ViewEventOf<'mark'>): void {
  const path = mark.node === undefined ? (mark.path ?? []) : [...new Set([mark.node, ...(mark.path ?? [])])];
  const gap = path.findIndex((node, at) => at > 0 && !scene.hasLink(node, path[at - 1] as number));
  const points = painter.along(gap < 0 ? path : path.slice(0, gap));
  if (mark.node === undefined)
    painter.line(painter.along(path), COLOURS.defense, 6 * painter.unit, 0.4 + 0.1 * Math.cos(scene.ageOf(mark) / 160));
  else painter.line(points, COLOURS.defense, 5 * painter.unit, 0.16);
}

function drawMessage(painter: Painter, scene: Scene, frame: ViewEventOf<'frame'>): void {
  const { unit, placement } = painter;
  const share = scene.ageOf(frame) / (2 * HOP_MS);
  const [from, to] = painter.along(frame.to === undefined ? [frame.from] : [frame.from, frame.to]);
  const colour = frame.forged ? COLOURS.attack : (KINDS.get(frame.kind) ?? COLOURS.defense);
  if (share < 0 || !from) return;
  if (!to) {
    const spread = Math.max(0.6 * placement.range - placement.radius, placement.radius);
    painter.ring(from, placement.radius + share * spread, colour, unit / 2, 0.7 * (1 - share));
  } else if (frame.forged) {
    // A forged message goes at half the speed, and with a trail, so that nobody misses it.
    painter.line([from, between(from, to, share)], colour, unit, 0.5);
    painter.diamond(between(from, to, share), 3.4 * unit, colour);
  } else if (share < 0.5)
    painter.diamond(between(from, to, 2 * share), (frame.kind === 'DATA' ? 1.2 : 2.2) * unit, colour);
}

function drawPacket(painter: Painter, scene: Scene, packet: ViewEventOf<'packet'>): void {
  const age = scene.ageOf(packet);
  const departures = scene.departuresOf(packet);
  const points = painter.along(packet.path, packet.flow);
  const hop = departures.findLastIndex((departure) => departure <= age);
  const [from, to] = [points[hop], points[hop + 1]];
  if (!from) return;
  const since = age - (departures[hop] as number);
  if (to) {
    const at = between(from, to, Math.min(1, since / HOP_MS));
    painter.disc(at, 1.9 * painter.unit, COLOURS.paper);
    painter.disc(at, 1.55 * painter.unit, flowColour(packet.flow));
  } else if (packet.fate !== 'delivered') {
    // It tumbles out of the node, each in a direction of its own, but not down behind the name.
    const [share, bearing] = [since / SPLASH_MS, 0.4 - ((packet.at * 2.4) % (Math.PI + 0.8))];
    const reach = painter.placement.radius * (1.2 + 1.3 * share);
    const at: Position = [from[0] + reach * Math.cos(bearing), from[1] + reach * Math.sin(bearing)];
    const colour = packet.fate === 'swallowed' ? COLOURS.attack : COLOURS.trouble;
    painter.cross(at, 1.5 * painter.unit, colour, 1 - share ** 2);
  }
}
