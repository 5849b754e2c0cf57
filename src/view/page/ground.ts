/** Draws what lies between the nodes: links, routes, and all that moves along them. */
import type { CueOf, LinkState, Point } from '../film.ts';
import { COLOURS, flowColour } from './colours.ts';
import { HOP_MS, type Scene, SPLASH_MS } from './scene.ts';

/** Routes over one link lie side by side, in so many lanes. */
const LANES = [0, 1, -1];
const TURN = 2 * Math.PI;

/** Where things are on the screen in this frame. `radius` is a node's. */
export interface Placement {
  readonly points: readonly (Point | undefined)[];
  readonly radius: number;
  readonly range: number;
}

export const between = (a: Point, b: Point, share: number): Point => [
  a[0] + share * (b[0] - a[0]),
  a[1] + share * (b[1] - a[1]),
];

export class Ground {
  /** The width of a route, from which all other sizes follow. */
  private readonly unit: number;

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly scene: Scene,
    private readonly placement: Placement,
  ) {
    this.unit = Math.max(2, placement.radius / 5.5);
  }

  draw(chosen: number | undefined, hovered: CueOf<'link'> | undefined): void {
    const { scene, placement, unit } = this;
    const centre = scene.setting.byRange ? placement.points[chosen ?? -1] : undefined;
    if (centre) this.disc(centre, placement.range, COLOURS.chart, 0.06);
    if (hovered) this.line(this.along([hovered.a, hovered.b]), COLOURS.trouble, 4 * unit, 0.3);
    this.links();
    for (const effect of scene.effects) if (effect.type === 'mark') this.judged(effect);
    for (const route of scene.routes.values()) this.route(route);
    for (const effect of scene.effects) {
      if (effect.type === 'frame') this.message(effect);
      else if (effect.type === 'packet') this.packet(effect);
    }
  }

  private links(): void {
    const { pen, unit } = this;
    const all = [...this.scene.links.values()];
    const of = (...states: LinkState[]) => all.filter(({ state }) => states.includes(state));
    // One at a time: a single path of hundreds of crossing lines is far slower to fill.
    for (const { a, b } of of('both')) this.line(this.along([a, b]), COLOURS.link, Math.max(1, unit / 2.2));
    pen.setLineDash([unit, 2 * unit]);
    for (const { a, b } of of('forward', 'backward')) this.line(this.along([a, b]), COLOURS.request, unit / 2);
    for (const { a, b } of of('cut')) this.line(this.along([a, b]), COLOURS.trouble, unit / 2);
    for (const { a, b } of of('tunnel')) this.line(this.along([a, b]), COLOURS.attack, unit);
    pen.setLineDash([]);
    for (const { a, b, state } of of('forward', 'backward', 'cut')) {
      const [from, to] = this.along(state === 'backward' ? [b, a] : [a, b]);
      if (from && to && state === 'cut') this.cross(between(from, to, 0.5), 2 * unit, COLOURS.trouble);
      else if (from && to) this.arrow(from, to, 2 * unit, COLOURS.request);
    }
  }

  /** The path or the link that the defense is looking at, as far as it exists: a forger may have made it up. */
  private judged(mark: CueOf<'mark'>): void {
    const { scene, unit } = this;
    const path = mark.node === undefined ? (mark.path ?? []) : [...new Set([mark.node, ...(mark.path ?? [])])];
    const gap = path.findIndex((node, at) => at > 0 && !scene.hasLink(node, path[at - 1] as number));
    const points = this.along(gap < 0 ? path : path.slice(0, gap));
    if (mark.node === undefined)
      this.line(this.along(path), COLOURS.defense, 6 * unit, 0.4 + 0.1 * Math.cos(scene.ageOf(mark) / 160));
    else this.line(points, COLOURS.defense, 5 * unit, 0.16);
  }

  private route({ flow, path, fate }: CueOf<'route'>): void {
    const [points, colour] = [this.along(path, flow), flowColour(flow)];
    if (fate !== 'delivered') this.pen.setLineDash([2 * this.unit, 2.5 * this.unit]);
    this.line(points, colour, this.unit, 0.55);
    this.pen.setLineDash([]);
    const [from, to] = points.slice(-2);
    if (from && to) this.arrow(from, to, 2.4 * this.unit, colour);
  }

  private message(frame: CueOf<'frame'>): void {
    const { unit } = this;
    const share = this.scene.ageOf(frame) / HOP_MS;
    const [from, to] = this.along(frame.to === undefined ? [frame.from] : [frame.from, frame.to]);
    if (share < 0 || !from) return;
    if (frame.to === undefined) {
      const colour = frame.forged
        ? COLOURS.attack
        : frame.kind === 'RREQ'
          ? COLOURS.request
          : frame.kind === 'RERR'
            ? COLOURS.trouble
            : COLOURS.defense;
      const { radius, range } = this.placement;
      this.ring(
        from,
        radius + (share / 2) * Math.max(0.6 * range - radius, radius),
        colour,
        unit / 2,
        0.7 * (1 - share / 2),
      );
    } else if (to && frame.forged) {
      this.line([from, between(from, to, share / 2)], COLOURS.attack, unit, 0.5);
      this.diamond(between(from, to, share / 2), 3.4 * unit, COLOURS.attack);
    } else if (to && share < 1) {
      const colour = frame.kind.startsWith('RREP')
        ? COLOURS.reply
        : frame.kind === 'RERR'
          ? COLOURS.trouble
          : COLOURS.defense;
      this.diamond(between(from, to, share), (frame.kind === 'DATA' ? 1.2 : 2.2) * unit, colour);
    }
  }

  private packet(packet: CueOf<'packet'>): void {
    const { scene, unit } = this;
    const [age, departures, points] = [
      scene.ageOf(packet),
      scene.departuresOf(packet),
      this.along(packet.path, packet.flow),
    ];
    const hop = departures.findLastIndex((departure) => departure <= age);
    const [from, to] = [points[hop], points[hop + 1]];
    if (!from) return;
    const since = age - (departures[hop] as number);
    if (to) {
      const at = between(from, to, Math.min(1, since / HOP_MS));
      this.disc(at, 1.9 * unit, COLOURS.paper);
      this.disc(at, 1.55 * unit, flowColour(packet.flow));
    } else if (packet.fate !== 'delivered') {
      // It tumbles out of the node, each in a direction of its own.
      const [share, bearing] = [since / SPLASH_MS, packet.at * 2.4];
      const reach = this.placement.radius * (1.2 + 1.3 * share);
      const at: Point = [from[0] + reach * Math.cos(bearing), from[1] + reach * Math.sin(bearing)];
      this.cross(at, 1.5 * unit, packet.fate === 'swallowed' ? COLOURS.attack : COLOURS.trouble, 1 - share ** 2);
    }
  }

  /** The points of a path, in a flow's lane. None if one is not known. */
  private along(path: readonly number[], flow = 0): Point[] {
    const shift = (LANES[flow % LANES.length] ?? 0) * 1.8 * this.unit;
    const points = path.flatMap((node): Point[] => {
      const point = this.placement.points[node];
      return point ? [[point[0] + shift, point[1] + shift]] : [];
    });
    return points.length === path.length ? points : [];
  }

  private line(points: readonly Point[], colour: string, width: number, alpha = 1): void {
    this.pen.beginPath();
    for (const [x, y] of points) this.pen.lineTo(x, y);
    this.stroke(colour, width, alpha);
  }

  private ring([x, y]: Point, radius: number, colour: string, width: number, alpha: number): void {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, TURN);
    this.stroke(colour, width, alpha);
  }

  private cross([x, y]: Point, size: number, colour: string, alpha = 1): void {
    for (const way of [size, -size])
      this.line(
        [
          [x - size, y - way],
          [x + size, y + way],
        ],
        colour,
        0.6 * size,
        alpha,
      );
  }

  private disc([x, y]: Point, radius: number, colour: string, alpha = 1): void {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, TURN);
    this.fill(colour, alpha);
  }

  private diamond(centre: Point, size: number, colour: string): void {
    this.polygon(centre, size, 4, 0, colour);
  }

  /** With its tip at the edge of the node that it points to. */
  private arrow(from: Point, to: Point, size: number, colour: string): void {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const centre = between(to, from, Math.min(0.5, (this.placement.radius + size) / Math.hypot(dx, dy)));
    this.polygon(centre, size, 3, Math.atan2(dy, dx), colour);
  }

  private polygon([x, y]: Point, size: number, corners: number, bearing: number, colour: string): void {
    this.pen.beginPath();
    for (let corner = 0; corner < corners; corner++) {
      const angle = bearing + (corner * TURN) / corners;
      this.pen.lineTo(x + size * Math.cos(angle), y + size * Math.sin(angle));
    }
    this.fill(colour, 1);
  }

  private stroke(colour: string, width: number, alpha: number): void {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, globalAlpha: Math.max(0, alpha) }).stroke();
  }

  private fill(colour: string, alpha: number): void {
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: alpha }).fill();
  }
}
