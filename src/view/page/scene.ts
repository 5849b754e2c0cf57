/** The network at one moment: all events up to it, taken together. */
import { type Position, positionOn, type Track } from '../../base/track.ts';
import { KEPT, type RunInfo, type ViewEvent, type ViewEventOf } from '../protocol.ts';

/** How long a hop takes on the screen, whatever the speed of a replay. */
export const HOP_MS = 240;
export const SPLASH_MS = 700;
const MARK_MS = { atNode: 1700, atLink: 5000 };
/** No effect begins later than this after its event, or lasts longer, in the run's time. */
const LONGEST_WAIT_MS = 30_000;

export type Passing = ViewEventOf<'packet' | 'frame' | 'mark'>;

export class Scene {
  readonly nodes: (ViewEventOf<'node'> | undefined)[] = [];
  readonly tracks: (Track | undefined)[] = [];
  readonly roles: (string | undefined)[] = [];
  readonly blockers: (number | undefined)[] = [];
  readonly links = new Map<string, ViewEventOf<'link'>>();
  readonly routes = new Map<number, ViewEventOf<'route'>>();
  readonly entries = new Map<string, ViewEventOf<'entry'>>();
  readonly counts = new Map<number, ViewEventOf<'count'>>();
  readonly story: ViewEventOf<'story'>[] = [];
  effects: Passing[] = [];
  /** Goes up with every change of a link or a route. */
  version = 0;
  now = 0;
  /** How many milliseconds of the run pass in one on the screen. */
  pace = 1;

  constructor(readonly runInfo: RunInfo) {}

  apply(event: ViewEvent): void {
    if (event.type === 'link' || event.type === 'route') this.version++;
    switch (event.type) {
      case 'node':
        this.nodes[event.node] = event;
        if (event.state !== 'up') this.roles[event.node] = undefined;
        break;
      case 'track':
        this.tracks[event.node] = event.track;
        break;
      case 'role':
        this.roles[event.node] = event.role;
        break;
      case 'blocked':
        this.blockers[event.node] = event.by;
        break;
      case 'link':
        if (event.state === 'none') this.links.delete(`${event.a} ${event.b}`);
        else this.links.set(`${event.a} ${event.b}`, event);
        break;
      case 'route':
        this.routes.set(event.flow, event);
        break;
      case 'entry':
        this.entries.set(`${event.node} ${event.destination}`, event);
        break;
      case 'count':
        this.counts.set(event.span, event);
        break;
      case 'story':
        if (this.story.push(event) > KEPT.lines) this.story.shift();
        break;
      default:
        if (event.at > this.now - LONGEST_WAIT_MS * Math.max(1, this.pace)) this.effects.push(event);
    }
  }

  /** Removes the effects that are over. Call it after the events up to `now` have been applied. */
  sweep(): void {
    this.effects = this.effects.filter((effect) => this.ageOf(effect) < this.lifeOf(effect));
  }

  placeOf(node: number): Position | undefined {
    const track = this.tracks[node];
    return track && positionOn(track, this.now);
  }

  hasLink(one: number, other: number): boolean {
    return this.links.has(`${Math.min(one, other)} ${Math.max(one, other)}`);
  }

  nameOf(node: number): string {
    return this.nodes[node]?.name ?? '?';
  }

  /** In the screen's milliseconds. A message waits until those that led to it have been shown. */
  ageOf(effect: Passing): number {
    const wait = effect.type === 'frame' ? Math.max(0, effect.depth * HOP_MS - effect.chainMs / this.pace) : 0;
    return (this.now - effect.at) / this.pace - wait;
  }

  /** The age at which a packet leaves each node of its path, and last the age at which it ends. */
  departuresOf({ leftMs }: ViewEventOf<'packet'>): number[] {
    const ages = [0];
    for (const hop of leftMs.keys())
      ages.push(Math.max((ages[hop] as number) + HOP_MS, (leftMs[hop + 1] ?? 0) / this.pace));
    return ages;
  }

  private lifeOf(effect: Passing): number {
    if (effect.type === 'packet') return (this.departuresOf(effect).at(-1) as number) + SPLASH_MS;
    if (effect.type === 'mark') return effect.node === undefined ? MARK_MS.atLink : MARK_MS.atNode;
    return 2 * HOP_MS;
  }
}
