/** All that the live page and the replay show alike, and what the pointer does on the map. */
import { distance, type Position } from '../../base/track.ts';
import type { ViewEventOf } from '../protocol.ts';
import { DeliveryChart } from './delivery-chart.ts';
import { clockText, find, make, Surface } from './dom.ts';
import { type Inspection, Inspector } from './inspector.ts';
import { Labels } from './labels.ts';
import { drawLinksAndRoutes } from './links.ts';
import { NodeElements } from './node-elements.ts';
import { Painter, type ScreenPlacement } from './painter.ts';
import type { Scene } from './scene.ts';
import { drawTraffic } from './traffic.ts';
import { Viewport } from './viewport.ts';

/** A node's radius, as a share of the room that each has, and its bounds in ems. */
const RADIUS = { ofRange: 0.15, ofRoom: 0.16, least: 0.3, most: 1.55 };

/** In pixels. Until some node has moved so far, all stay where they are. */
const SHIFT = 1;

function hasShifted(old: ScreenPlacement, { points, range, radius }: ScreenPlacement): boolean {
  const isOff = (a?: Position, b?: Position) => (a && b ? distance(a, b) >= SHIFT : a !== b);
  if (old.range !== range || old.radius !== radius || old.points.length !== points.length) return true;
  return points.some((point, node) => isOff(point, old.points[node]));
}

const itemOf = ({ tone, at, text }: ViewEventOf<'story'>): HTMLElement =>
  make('li', tone, make('time', '', clockText(at)), make('span', '', text));

export interface Show {
  /** The scene, brought up to the present. */
  scene(): Scene | undefined;
  /** Whether time is passing, so that the picture must be drawn again and again. */
  isMoving(): boolean;
  /** The times that the chart covers. */
  window(scene: Scene): readonly [number, number];
  inspect(scene: Scene, node: number): Inspection;
}

export class Picture {
  chosen: number | undefined;
  hovered: ViewEventOf<'link'> | undefined;
  /** A node that is shown under the pointer, rather than where the scene has it. */
  carried: { readonly node: number; readonly at: Position } | undefined;
  placement: ScreenPlacement = { points: [], radius: 0, range: 0 };
  readonly surface = new Surface(find('.links'), () => {
    this.drawnFrom = [];
    this.refresh();
  });
  private readonly air = new Surface(find('.traffic'), () => this.refresh());
  /** What the links were last drawn from. They are the slowest part to draw, and seldom change. */
  private drawnFrom: readonly unknown[] = [];
  readonly viewport = new Viewport(this.surface);
  private readonly nodeElements = new NodeElements(find('.nodes'));
  private readonly marks = new Labels(find('.marks'));
  private readonly chart = new DeliveryChart(() => this.refresh());
  private readonly inspector = new Inspector(() => this.choose(undefined));
  private readonly lines = new Map<ViewEventOf<'story'>, HTMLElement>();
  private isDue = false;

  constructor(readonly show: Show) {}

  choose(node: number | undefined): void {
    this.chosen = node;
    this.refresh();
  }

  refresh(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      const scene = this.show.scene();
      const isSettling = scene && this.viewport.follow(scene);
      if (scene) this.draw(scene);
      if (isSettling || this.show.isMoving()) this.refresh();
    });
  }

  private draw(scene: Scene): void {
    if (scene.nodes[this.chosen ?? -1]?.state === 'gone') this.chosen = undefined;
    const { chosen, surface } = this;
    const placement = this.place(scene);
    if (hasShifted(this.placement, placement)) this.placement = placement;
    const drawnFrom = [scene, scene.version, this.placement, chosen, this.hovered];
    if (drawnFrom.some((part, at) => part !== this.drawnFrom[at]))
      drawLinksAndRoutes(new Painter(surface.blank(), this.placement), scene, chosen, this.hovered);
    this.drawnFrom = drawnFrom;
    drawTraffic(new Painter(this.air.blank(), this.placement), scene);
    this.nodeElements.draw(scene, this.placement, chosen, surface.em);
    this.marks.draw(scene, this.placement, surface);
    this.chart.draw(scene, this.show.window(scene));
    if (chosen === undefined || !scene.nodes[chosen]) this.inspector.hide();
    else this.inspector.draw(scene, chosen, this.show.inspect(scene, chosen));
    this.tell(scene.story);
  }

  private place(scene: Scene): ScreenPlacement {
    const { viewport, carried, surface } = this;
    const points = Array.from(scene.nodes, (nodeState, node) => {
      const place = carried?.node === node ? carried.at : scene.placeOf(node);
      return place && nodeState?.state !== 'gone' ? viewport.toScreen(place) : undefined;
    });
    const range = scene.runInfo.range * viewport.scale;
    const room = viewport.zoom * Math.sqrt((surface.width * surface.height) / points.length);
    const wanted = Math.min(RADIUS.ofRange * range, RADIUS.ofRoom * room, RADIUS.most * surface.em);
    return { points, range, radius: Math.max(wanted, RADIUS.least * surface.em) };
  }

  /** The latest line is at the top. */
  private tell(story: readonly ViewEventOf<'story'>[]): void {
    const [latest, list] = [story.at(-1), find('.story')];
    if (this.lines.size === story.length && (!latest || this.lines.has(latest))) return;
    const wanted = new Set(story);
    for (const [line, element] of this.lines) if (!wanted.has(line) && this.lines.delete(line)) element.remove();
    let below: HTMLElement | null = null;
    for (const line of story) {
      const element: HTMLElement = this.lines.get(line) ?? list.insertBefore(itemOf(line), below);
      this.lines.set(line, element);
      below = element;
    }
  }
}
