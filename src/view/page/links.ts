/** Draws what lies still between the nodes: links and routes. */
import type { LinkState, ViewEventOf } from '../protocol.ts';
import { COLOURS, flowColour } from './colours.ts';
import { between, type Painter } from './painter.ts';
import type { Scene } from './scene.ts';

export function drawLinksAndRoutes(
  painter: Painter,
  scene: Scene,
  chosen?: number,
  hovered?: ViewEventOf<'link'>,
): void {
  const centre = scene.runInfo.byRange ? painter.placement.points[chosen ?? -1] : undefined;
  if (centre) painter.disc(centre, painter.placement.range, COLOURS.chart, 0.06);
  if (hovered) painter.line(painter.along([hovered.a, hovered.b]), COLOURS.trouble, 4 * painter.unit, 0.3);
  drawLinks(painter, scene);
  for (const route of scene.routes.values()) drawRoute(painter, route);
}

function drawLinks(painter: Painter, scene: Scene): void {
  const all = [...scene.links.values()];
  const of = (...states: LinkState[]) => all.filter(({ state }) => states.includes(state));
  // One at a time: a single path of hundreds of crossing lines is far slower to fill.
  for (const { a, b } of of('both')) painter.line(painter.along([a, b]), COLOURS.link, Math.max(1, painter.unit / 2.2));
  painter.dash([painter.unit, 2 * painter.unit]);
  for (const { a, b } of of('forward', 'backward'))
    painter.line(painter.along([a, b]), COLOURS.request, painter.unit / 2);
  for (const { a, b } of of('cut')) painter.line(painter.along([a, b]), COLOURS.trouble, painter.unit / 2);
  for (const { a, b } of of('tunnel')) painter.line(painter.along([a, b]), COLOURS.attack, painter.unit);
  painter.dash([]);
  for (const { a, b, state } of of('forward', 'backward', 'cut')) {
    const [from, to] = painter.along(state === 'backward' ? [b, a] : [a, b]);
    if (from && to && state === 'cut') painter.cross(between(from, to, 0.5), 2 * painter.unit, COLOURS.trouble);
    else if (from && to) painter.arrow(from, to, 2 * painter.unit, COLOURS.request);
  }
}

function drawRoute(painter: Painter, { flow, path, fate }: ViewEventOf<'route'>): void {
  const [points, colour] = [painter.along(path, flow), flowColour(flow)];
  if (fate !== 'delivered') painter.dash([2 * painter.unit, 2.5 * painter.unit]);
  painter.line(points, colour, painter.unit, 0.55);
  painter.dash([]);
  const [from, to] = points.slice(-2);
  if (from && to) painter.arrow(from, to, 2.4 * painter.unit, colour);
}
