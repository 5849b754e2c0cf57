/** The wormholes' private links. They lie beside the radio: no distance, no airtime, and nobody else hears them. */

import { attacksAt } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import type { PlannedNode } from '../scenario/plan.ts';

export class Tunnels {
  /** Each end's other end. */
  private readonly ends = new Map<number, number>();
  private unpaired: number | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly nodes: readonly PlannedNode[],
  ) {}

  get exist(): boolean {
    return this.ends.size > 0;
  }

  /** Nodes come in their order, and so pair off in it. */
  add(node: number): void {
    if (this.registry.attack(this.nodes[node]?.attack)?.pairing !== 'tunnel') return;
    if (this.unpaired !== undefined) this.ends.set(node, this.unpaired).set(this.unpaired, node);
    this.unpaired = this.unpaired === undefined ? node : undefined;
  }

  /** After a node's attack has changed. */
  pairAnew(): void {
    this.ends.clear();
    this.unpaired = undefined;
    for (const node of this.nodes.keys()) this.add(node);
  }

  /** A tunnel is open while both its ends attack. */
  farEnd(node: number, now: number): number | undefined {
    const other = this.ends.get(node);
    if (other === undefined) return undefined;
    return [node, other].every((end) => attacksAt(this.nodes[end]?.attack, now)) ? other : undefined;
  }
}
