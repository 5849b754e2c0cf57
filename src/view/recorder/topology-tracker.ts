/** Follows the network itself: who is there, where, and who hears whom. */
import { formatAddress } from '../../base/address.ts';
import { type PackedKey, packedKey } from '../../base/cache.ts';
import { type Position, positionOn, type Track } from '../../base/track.ts';
import { attacksAt, formatChoice } from '../../runtime/node/choices.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import type { PlannedNode } from '../../testbed/scenario/plan.ts';
import type { Fact, LinkState, NodeState, ViewEventOf } from '../protocol.ts';
import { type NodeLayout, spotBeside, standing } from './node-layout.ts';
import type { Story } from './story.ts';

type LinkFact = Omit<ViewEventOf<'link'>, 'at'>;

export class TopologyTracker {
  private readonly nodeStates: NodeState[] = [];
  private links = new Map<PackedKey, LinkFact>();
  private readonly spots = new Map<number, Position>();
  private version = -1;

  constructor(
    private readonly conductor: Conductor,
    private readonly layout: NodeLayout,
    private readonly story: Story,
    private readonly emit: (fact: Fact) => void,
  ) {
    for (const [node, track] of layout.tracks.entries()) emit({ type: 'track', node, track });
  }

  /** Tells what has changed since the last look. */
  look(): void {
    const { topology } = this.conductor;
    for (const [node, planned] of topology.nodes.entries()) this.lookAt(node, planned);
    for (const [node, spot] of topology.spots) {
      if (spot === this.spots.get(node)) continue;
      this.spots.set(node, spot);
      this.setTrack(node, standing(spot));
      if (this.layout.byRange) this.story.moved(node);
    }
    if (topology.version === this.version && !topology.hasTunnels) return;
    this.version = topology.version;
    const [before, links] = [this.links, this.presentLinks()];
    this.links = links;
    for (const [key, link] of before) if (!links.has(key)) this.changed({ ...link, state: 'none' }, link.state);
    for (const [key, link] of links)
      if (before.get(key)?.state !== link.state) this.changed(link, before.get(key)?.state);
  }

  private lookAt(node: number, planned: PlannedNode): void {
    const { topology, plan, scheduler } = this.conductor;
    const intruder = node >= plan.nodes.length;
    const state = topology.isUp(node) ? 'up' : intruder ? 'gone' : 'down';
    const attack =
      planned.attack && attacksAt(planned.attack, scheduler.now) ? formatChoice(planned.attack) : undefined;
    const before = this.nodeStates[node];
    if (before?.state === state && before.attack === attack) return;
    if (!this.layout.tracks[node]) this.placeIntruder(node);
    const nodeState = { name: planned.name, address: formatAddress(planned.address), state, attack, intruder } as const;
    this.nodeStates[node] = nodeState;
    this.emit({ type: 'node', node, ...nodeState });
    this.story.nodeChanged(nodeState, before);
  }

  /** An intruder travels with its first neighbour. */
  private placeIntruder(node: number): void {
    const { tracks, range } = this.layout;
    const { topology, scheduler } = this.conductor;
    const placeOf = (track: Track) => positionOn(track, scheduler.now);
    const near = topology.linksFrom(node).flatMap(({ to }) => (tracks[to] ? [tracks[to]] : []));
    const present = tracks.filter((_, other) => this.nodeStates[other]?.state !== 'gone');
    const lead = near[0] ?? (tracks[0] as Track);
    const moves = lead.length > 1 || near.length === 0;
    const [x, y] = spotBeside((moves ? [lead] : near).map(placeOf), present.map(placeOf), range);
    const [dx, dy] = [x - placeOf(lead)[0], y - placeOf(lead)[1]];
    const track: Track = lead.map(([atMs, east, north]) => [atMs, east + dx, north + dy]);
    this.setTrack(node, track);
  }

  private setTrack(node: number, track: Track): void {
    this.layout.tracks[node] = track;
    this.emit({ type: 'track', node, track });
  }

  private presentLinks(): Map<PackedKey, LinkFact> {
    const { topology } = this.conductor;
    const links = new Map<PackedKey, LinkFact>();
    const keyOf = (one: number, other: number) => packedKey(Math.min(one, other), Math.max(one, other));
    const set = (one: number, other: number, state: LinkState) =>
      links.set(keyOf(one, other), { type: 'link', a: Math.min(one, other), b: Math.max(one, other), state });
    for (const from of topology.nodes.keys()) {
      if (!topology.isUp(from)) continue;
      for (const { to, loss } of topology.linksFrom(from))
        if (loss < 1) set(from, to, links.has(keyOf(from, to)) ? 'both' : from < to ? 'forward' : 'backward');
      const farEnd = topology.tunnelFrom(from);
      if (farEnd !== undefined && farEnd < from) set(from, farEnd, 'tunnel');
    }
    for (const [a, b] of topology.cuts()) if (topology.isUp(a) && topology.isUp(b)) set(a, b, 'cut');
    return links;
  }

  private changed(link: LinkFact, before: LinkState | undefined): void {
    this.emit(link);
    this.story.linkChanged(link, before);
  }
}
