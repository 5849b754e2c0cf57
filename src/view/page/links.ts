/** Draws what lies still between the nodes: links and routes. */
import type { LinkState, ViewEventOf } from '../protocol.ts';
import { COLOURS, flowColour } from './colours.ts';
import { between, type Painter } from './painter.ts';
import type { Scene } from './scene.ts';

export function drawGround(brush: Painter, scene: Scene, chosen?: number, hovered?: ViewEventOf<'link'>): void {
  const centre = scene.setting.byRange ? brush.placement.points[chosen ?? -1] : undefined;
  if (centre) brush.disc(centre, brush.placement.range, COLOURS.chart, 0.06);
  if (hovered) brush.line(brush.along([hovered.a, hovered.b]), COLOURS.trouble, 4 * brush.unit, 0.3);
  drawLinks(brush, scene);
  for (const route of scene.routes.values()) drawRoute(brush, route);
}

function drawLinks(brush: Painter, scene: Scene): void {
  const all = [...scene.links.values()];
  const of = (...states: LinkState[]) => all.filter(({ state }) => states.includes(state));
  // One at a time: a single path of hundreds of crossing lines is far slower to fill.
  for (const { a, b } of of('both')) brush.line(brush.along([a, b]), COLOURS.link, Math.max(1, brush.unit / 2.2));
  brush.dash([brush.unit, 2 * brush.unit]);
  for (const { a, b } of of('forward', 'backward')) brush.line(brush.along([a, b]), COLOURS.request, brush.unit / 2);
  for (const { a, b } of of('cut')) brush.line(brush.along([a, b]), COLOURS.trouble, brush.unit / 2);
  for (const { a, b } of of('tunnel')) brush.line(brush.along([a, b]), COLOURS.attack, brush.unit);
  brush.dash([]);
  for (const { a, b, state } of of('forward', 'backward', 'cut')) {
    const [from, to] = brush.along(state === 'backward' ? [b, a] : [a, b]);
    if (from && to && state === 'cut') brush.cross(between(from, to, 0.5), 2 * brush.unit, COLOURS.trouble);
    else if (from && to) brush.arrow(from, to, 2 * brush.unit, COLOURS.request);
  }
}

function drawRoute(brush: Painter, { flow, path, fate }: ViewEventOf<'route'>): void {
  const [points, colour] = [brush.along(path, flow), flowColour(flow)];
  if (fate !== 'delivered') brush.dash([2 * brush.unit, 2.5 * brush.unit]);
  brush.line(points, colour, brush.unit, 0.55);
  brush.dash([]);
  const [from, to] = points.slice(-2);
  if (from && to) brush.arrow(from, to, 2.4 * brush.unit, colour);
}
