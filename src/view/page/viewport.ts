/** Which part of the plane the map shows: all nodes, until the user zooms or pans. */
import type { Position } from '../../base/track.ts';
import type { Surface } from './dom.ts';
import type { Scene } from './scene.ts';

/** The margin, in ems, that leaves room for the labels of the outer nodes. */
const MARGIN = { x: 5, y: 4.2 };
const EASING = 0.18;
const ZOOM = { least: 0.25, most: 16 };

interface Extent {
  x: number;
  y: number;
  /** Pixels for one unit of the plane. */
  scale: number;
}

export class Viewport {
  /** While a node is dragged, the viewport does not follow the nodes. */
  held = false;
  private shown: Extent | undefined;
  private whole: Extent = { x: 0, y: 0, scale: 1 };
  private chosen: Extent | undefined;
  private fitted: readonly unknown[] = [];

  constructor(private readonly surface: Surface) {}

  get scale(): number {
    return (this.shown ?? this.whole).scale;
  }

  get zoom(): number {
    return this.scale / this.whole.scale;
  }

  /** Moves a step towards what it should show. Returns whether it has further to go. */
  follow(scene: Scene): boolean {
    const { width, height } = this.surface;
    if (this.held || width === 0 || scene.nodes.length === 0) return false;
    const tracks = scene.tracks.filter((_, node) => (scene.nodes[node]?.state ?? 'gone') !== 'gone');
    const basis = [width, height, ...tracks];
    if (basis[0] !== this.fitted[0] || basis[1] !== this.fitted[1]) this.shown = undefined;
    if (basis.length !== this.fitted.length || basis.some((part, at) => part !== this.fitted[at]))
      this.fit(tracks, scene.runInfo.range);
    this.fitted = basis;
    const goal = this.chosen ?? this.whole;
    const from = this.shown ?? goal;
    const isFar =
      Math.hypot(goal.x - from.x, goal.y - from.y) * goal.scale > 0.5 || Math.abs(goal.scale / from.scale - 1) > 0.001;
    const step = (key: keyof Extent) => from[key] + (goal[key] - from[key]) * EASING;
    this.shown = isFar ? { x: step('x'), y: step('y'), scale: step('scale') } : goal;
    return isFar;
  }

  toScreen([x, y]: Position): Position {
    const [{ width, height }, shown] = [this.surface, this.shown ?? this.whole];
    return [width / 2 + (x - shown.x) * shown.scale, height / 2 - (y - shown.y) * shown.scale];
  }

  toPlane([left, top]: Position): Position {
    const [{ width, height }, shown] = [this.surface, this.shown ?? this.whole];
    return [shown.x + (left - width / 2) / shown.scale, shown.y - (top - height / 2) / shown.scale];
  }

  /** Brings that point of the plane under that point of the screen, and magnifies by that factor. */
  bring([x, y]: Position, [left, top]: Position, factor = 1): void {
    const scale = Math.min(Math.max(this.scale * factor, ZOOM.least * this.whole.scale), ZOOM.most * this.whole.scale);
    const { width, height } = this.surface;
    this.chosen = { x: x - (left - width / 2) / scale, y: y + (top - height / 2) / scale, scale };
    this.shown = this.chosen;
  }

  showAll(): void {
    this.chosen = undefined;
  }

  private fit(tracks: Scene['tracks'], range: number): void {
    const waypoints = tracks.flatMap((track) => track ?? []);
    const { width, height, em } = this.surface;
    const extent = (axis: 1 | 2) => {
      const [least, most] = [Math.min, Math.max].map((pick) =>
        waypoints.map((point) => point[axis]).reduce((a, b) => pick(a, b)),
      ) as [number, number];
      return { middle: (least + most) / 2, size: Math.max(most - least, range) };
    };
    const [x, y] = [extent(1), extent(2)];
    const scale = Math.min(
      Math.max(width - 2 * MARGIN.x * em, width / 2) / x.size,
      Math.max(height - 2 * MARGIN.y * em, height / 2) / y.size,
    );
    this.whole = { x: x.middle, y: y.middle, scale };
  }
}
