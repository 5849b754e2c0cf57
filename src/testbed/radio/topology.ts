/** Who hears whom, and how well. Only hosts know this; routers never do. */
import type { Clock } from '../../base/cache.ts';
import type { Position } from '../../base/track.ts';
import { type AttackChoice, attacksAt } from '../../runtime/node/choices.ts';
import { goesByRange, type Plan, type PlannedLink, type PlannedNode, type Quality } from '../scenario/plan.ts';
import { Movement, type Placement } from './movement.ts';

/** Nodes move in steps of this time: 2 m at 20 m/s. */
const STEP_MS = 100;

/** One direction of a link. */
export interface RadioLink extends Quality {
  readonly to: number;
}

const MOST_NODES = 32_768;
/** Out of everyone's range. */
const NOWHERE: Placement = { at: [Number.MAX_VALUE, 0] };

const keyOf = (from: number, to: number): number => from * MOST_NODES + to;

function linkOf(to: number, { loss, delayMs, jitterMs, bitsPerSecond }: Quality): RadioLink {
  return { to, loss, delayMs, jitterMs, bitsPerSecond };
}

export class Topology {
  readonly nodes: PlannedNode[] = [];
  /** Goes up whenever a node is added, or given another attack. */
  attackChanges = 0;
  /** Where nodes have been put by hand. */
  readonly spots = new Map<number, Position>();
  private readonly byRange: boolean;
  /** The wormholes, which pair off in the order of the nodes. */
  private tunnelEnds: number[] = [];
  private readonly up: boolean[] = [];
  private readonly cut = new Set<number>();
  /** The links to each node that are as the radio has them, and by `keyOf` those that differ. */
  private readonly usual: RadioLink[] = [];
  private readonly special = new Map<number, RadioLink>();
  /** For each node, who hears it whatever their positions. */
  private readonly listed: number[][] = [];
  /** Of the nodes that hear by range: the plan's unless its links are listed, and any that was put somewhere. */
  private readonly places: (Placement | undefined)[];
  private movement: Movement | undefined;
  private nextStepAt = STEP_MS;
  private changes = 0;
  /** Each node's links, and the count of changes at which they were worked out. */
  private readonly known: (readonly RadioLink[])[] = [];
  private readonly knownAt: number[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly clock: Clock,
  ) {
    const { nodes, links } = plan;
    this.byRange = goesByRange(plan);
    this.movement = links ? undefined : new Movement(nodes);
    this.places = links ? [] : [...nodes];
    for (const node of nodes) this.add(node, []);
    for (const link of links ?? []) {
      this.listed[link.from]?.push(link.to);
      this.change(link);
    }
  }

  /** Goes up whenever a link or a node may have changed. */
  get version(): number {
    if (this.clock.now >= this.nextStepAt) this.step();
    return this.changes;
  }

  get hasTunnels(): boolean {
    return this.tunnelEnds.length > 1;
  }

  /** A node that hears these, and is heard by them, wherever they are. */
  add(node: PlannedNode, near: readonly number[]): void {
    const index = this.nodes.push(node) - 1;
    for (const neighbor of near) this.listed[neighbor]?.push(index);
    this.listed.push([...near]);
    this.usual.push(linkOf(index, this.plan.radio));
    this.up.push(false);
    if (this.isTunnelEnd(index)) this.tunnelEnds.push(index);
    this.known.push([]);
    this.knownAt.push(this.changes++);
    this.attackChanges++;
  }

  setAttack(node: number, attack: AttackChoice | undefined): void {
    this.nodes[node] = { ...(this.nodes[node] as PlannedNode), attack };
    this.tunnelEnds = [...this.nodes.keys()].filter((other) => this.isTunnelEnd(other));
    this.attackChanges++;
    this.changes++;
  }

  /** It stays there. If the plan goes by range, it hears those in range there, and an intruder no others. */
  put(node: number, at: Position): void {
    this.spots.set(node, at);
    if (!this.byRange) return;
    if (!this.places[node])
      for (const [other, hearers] of this.listed.entries())
        this.listed[other] = other === node ? [] : hearers.filter((hearer) => hearer !== node);
    this.places[node] = { at };
    this.movement = new Movement(Array.from(this.places, (place) => place ?? NOWHERE));
    this.step();
  }

  isUp(node: number): boolean {
    return this.up[node] === true;
  }

  setUp(node: number, up: boolean): void {
    this.up[node] = up;
    this.changes++;
  }

  setCut(a: number, b: number, cut: boolean): void {
    for (const key of [keyOf(a, b), keyOf(b, a)]) {
      if (cut) this.cut.add(key);
      else this.cut.delete(key);
    }
    this.changes++;
  }

  /** Each cut link's two ends, the lower first. */
  cuts(): (readonly [number, number])[] {
    return [...this.cut]
      .map((key) => [Math.floor(key / MOST_NODES), key % MOST_NODES] as const)
      .filter(([a, b]) => a < b);
  }

  change({ from, to, quality }: PlannedLink): void {
    const key = keyOf(from, to);
    this.special.set(key, linkOf(to, { ...(this.special.get(key) ?? this.plan.radio), ...quality }));
    this.changes++;
  }

  /** The running nodes that hear this one. */
  linksFrom(from: number): readonly RadioLink[] {
    const { version } = this;
    if (this.knownAt[from] !== version) {
      this.known[from] = this.workOut(from);
      this.knownAt[from] = version;
    }
    return this.known[from] as readonly RadioLink[];
  }

  link(from: number, to: number): RadioLink | undefined {
    for (const link of this.linksFrom(from)) if (link.to === to) return link;
    return undefined;
  }

  /**
   * The running node at the far end of this one's tunnel, which is open while both its ends attack. A tunnel lies beside
   * the radio: it has no length, takes no airtime, and nobody else hears it.
   */
  tunnelFrom(node: number): number | undefined {
    const at = this.tunnelEnds.indexOf(node);
    const other = at < 0 ? undefined : this.tunnelEnds[at ^ 1];
    if (other === undefined || !this.up[other]) return undefined;
    return [node, other].every((end) => attacksAt(this.nodes[end]?.attack, this.clock.now)) ? other : undefined;
  }

  /** Whether a frame can get across this link, and another back. */
  worksBothWays(from: number, { to, loss }: RadioLink): boolean {
    return loss < 1 && (this.special.size === 0 || (this.link(to, from)?.loss ?? 1) < 1);
  }

  private isTunnelEnd(node: number): boolean {
    return this.plan.registry.attack(this.nodes[node]?.attack)?.pairing === 'tunnel';
  }

  private workOut(from: number): RadioLink[] {
    const { cut, special } = this;
    const hearers = (this.places[from] && this.movement?.near(from, this.plan.radio.rangeMetres)) || [];
    for (const to of this.listed[from] as number[]) hearers.push(to);
    const links: RadioLink[] = [];
    for (const to of hearers) {
      if (!this.up[to] || (cut.size > 0 && cut.has(keyOf(from, to)))) continue;
      links.push((special.size > 0 && special.get(keyOf(from, to))) || (this.usual[to] as RadioLink));
    }
    return links;
  }

  private step(): void {
    const stepAt = Math.floor(this.clock.now / STEP_MS) * STEP_MS;
    this.movement?.moveTo(stepAt);
    this.nextStepAt = stepAt < (this.movement?.endMs ?? 0) ? stepAt + STEP_MS : Infinity;
    this.changes++;
  }
}
