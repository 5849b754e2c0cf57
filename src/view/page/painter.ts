/** The shapes that the picture is made of, at the places where the nodes are. */
import type { Position } from '../../base/track.ts';

/** Routes over one link lie side by side, in so many lanes. */
const LANES = [0, 1, -1];
const TURN = 2 * Math.PI;

/** Where things are on the screen in this frame. `radius` is a node's. */
export interface ScreenPlacement {
  readonly points: readonly (Position | undefined)[];
  readonly radius: number;
  readonly range: number;
}

export const between = (a: Position, b: Position, share: number): Position => [
  a[0] + share * (b[0] - a[0]),
  a[1] + share * (b[1] - a[1]),
];

export class Painter {
  /** The width of a route, from which all other sizes follow. */
  readonly unit: number;

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    readonly placement: ScreenPlacement,
  ) {
    this.unit = Math.max(2, placement.radius / 5.5);
  }

  /** For the lines that follow. */
  dash(pattern: number[]): void {
    this.pen.setLineDash(pattern);
  }

  /** The points of a path, in a flow's lane. None if one is not known. */
  along(path: readonly number[], flow = 0): Position[] {
    const shift = (LANES[flow % LANES.length] ?? 0) * 1.8 * this.unit;
    const points = path.flatMap((node): Position[] => {
      const point = this.placement.points[node];
      return point ? [[point[0] + shift, point[1] + shift]] : [];
    });
    return points.length === path.length ? points : [];
  }

  line(points: readonly Position[], colour: string, width: number, alpha = 1): void {
    this.pen.beginPath();
    for (const [x, y] of points) this.pen.lineTo(x, y);
    this.stroke(colour, width, alpha);
  }

  ring([x, y]: Position, radius: number, colour: string, width: number, alpha: number): void {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, TURN);
    this.stroke(colour, width, alpha);
  }

  cross([x, y]: Position, size: number, colour: string, alpha = 1): void {
    const corner = (dx: number, dy: number): Position => [x + dx, y + dy];
    for (const dy of [size, -size]) this.line([corner(-size, -dy), corner(size, dy)], colour, 0.6 * size, alpha);
  }

  disc([x, y]: Position, radius: number, colour: string, alpha = 1): void {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, TURN);
    this.fill(colour, alpha);
  }

  diamond(centre: Position, size: number, colour: string): void {
    this.polygon(centre, size, 4, 0, colour);
  }

  /** With its tip at the edge of the node that it points to. */
  arrow(from: Position, to: Position, size: number, colour: string): void {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const centre = between(to, from, Math.min(0.5, (this.placement.radius + size) / Math.hypot(dx, dy)));
    this.polygon(centre, size, 3, Math.atan2(dy, dx), colour);
  }

  private polygon([x, y]: Position, size: number, corners: number, bearing: number, colour: string): void {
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
