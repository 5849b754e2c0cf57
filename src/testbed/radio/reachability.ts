/** Finds whether two nodes are joined by a path without attackers. A result's ceiling is counted from this. */
import { attacksAt } from '../../runtime/node/choices.ts';
import type { Topology } from './topology.ts';

interface KnownPath {
  readonly path: readonly number[] | undefined;
  /** The count of changes at which it was last true. */
  epoch: number;
}

export class Reachability {
  /** For each flow's two ends. A path outlasts most changes, and is far quicker to check than to find. */
  private readonly answers = new Map<number, KnownPath>();
  private barred: boolean[] = [];
  private attackChanges = 0;
  private turns = 0;
  private nextTurnAt = 0;

  constructor(private readonly topology: Topology) {}

  /** A path counts if each of its links works both ways, as AODV needs, and none of its relays attacks or only listens. */
  honestPathExists(from: number, to: number, now: number): boolean {
    if (!this.topology.isUp(from) || !this.topology.isUp(to)) return false;
    const epoch = this.epochAt(now);
    const key = from * 32_768 + to;
    let answer = this.answers.get(key);
    if (answer?.epoch === epoch || (answer?.path && this.holds(answer.path))) answer.epoch = epoch;
    else {
      answer = { path: this.search(from, to), epoch };
      this.answers.set(key, answer);
    }
    return answer.path !== undefined;
  }

  private epochAt(now: number): number {
    const { nodes, version, attackChanges } = this.topology;
    if (now >= this.nextTurnAt || this.attackChanges !== attackChanges) {
      this.attackChanges = attackChanges;
      const times = nodes.flatMap(({ attack }) => [attack?.fromMs ?? 0, attack?.untilMs ?? 0]);
      this.nextTurnAt = times.reduce((first, time) => (time > now && time < first ? time : first), Infinity);
      this.barred = nodes.map(({ attack, bystander }) => bystander || attacksAt(attack, now));
      this.turns++;
    }
    return version + this.turns;
  }

  private holds(path: readonly number[]): boolean {
    for (let at = 1; at < path.length; at++) {
      const node = path[at - 1] as number;
      const link = this.topology.link(node, path[at] as number);
      if (!link || !this.topology.worksBothWays(node, link) || (at > 1 && this.barred[node])) return false;
    }
    return true;
  }

  private search(from: number, to: number): number[] | undefined {
    const { topology, barred } = this;
    const cameFrom = new Map([[from, from]]);
    for (const node of cameFrom.keys()) {
      if (cameFrom.has(to)) break;
      if (node !== from && barred[node]) continue;
      for (const link of topology.linksFrom(node)) {
        if (!cameFrom.has(link.to) && topology.worksBothWays(node, link)) cameFrom.set(link.to, node);
      }
    }
    if (!cameFrom.has(to)) return undefined;
    const path = [to];
    while (path[0] !== from) path.unshift(cameFrom.get(path[0] as number) as number);
    return path;
  }
}
