/** The network at one moment: all cues up to it, taken together. */
import { KEPT, type Point, placeOn, type RunInfo, type Track, type ViewEvent, type ViewEventOf } from '../protocol.ts';

/** On the screen, whatever the speed of a replay. */
export const HOP_MS = 240;
export const SPLASH_MS = 700;
const MARK_MS = { atNode: 1700, atLink: 5000 };
/** No effect begins later than this after its cue, or lasts longer, in the run's time. */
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
  readonly tallies = new Map<number, ViewEventOf<'tally'>>();
  readonly story: ViewEventOf<'story'>[] = [];
  effects: Passing[] = [];
  /** Goes up with every change of a link or a route. */
  version = 0;
  now = 0;
  /** The run's milliseconds in one of the screen's. */
  pace = 1;

  constructor(readonly setting: RunInfo) {}

  apply(cue: ViewEvent): void {
    if (cue.type === 'link' || cue.type === 'route') this.version++;
    switch (cue.type) {
      case 'node':
        this.nodes[cue.node] = cue;
        if (cue.state !== 'up') this.roles[cue.node] = undefined;
        break;
      case 'track':
        this.tracks[cue.node] = cue.track;
        break;
      case 'role':
        this.roles[cue.node] = cue.role;
        break;
      case 'blocked':
        this.blockers[cue.node] = cue.by;
        break;
      case 'link':
        if (cue.state === 'none') this.links.delete(`${cue.a} ${cue.b}`);
        else this.links.set(`${cue.a} ${cue.b}`, cue);
        break;
      case 'route':
        this.routes.set(cue.flow, cue);
        break;
      case 'entry':
        this.entries.set(`${cue.node} ${cue.destination}`, cue);
        break;
      case 'tally':
        this.tallies.set(cue.span, cue);
        break;
      case 'story':
        if (this.story.push(cue) > KEPT.lines) this.story.shift();
        break;
      default:
        if (cue.at > this.now - LONGEST_WAIT_MS * Math.max(1, this.pace)) this.effects.push(cue);
    }
  }

  /** After the cues up to `now` have been applied. */
  sweep(): void {
    this.effects = this.effects.filter((effect) => this.ageOf(effect) < this.lifeOf(effect));
  }

  placeOf(node: number): Point | undefined {
    const track = this.tracks[node];
    return track && placeOn(track, this.now);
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
