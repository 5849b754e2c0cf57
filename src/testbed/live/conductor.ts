/** Plays a plan in real time, on nodes that are processes elsewhere, and lets the user intervene. */
import type { Address } from '../../base/address.ts';
import type { StartRequest } from '../../runtime/control/protocol.ts';
import type { AttackChoice } from '../../runtime/node/choices.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import { Alarm, monotonicMs } from '../../runtime/real-time.ts';
import { Conductor, type Host, type Start } from '../conductor.ts';
import { situationOf } from '../scenario/anchors.ts';
import { attackOf } from '../scenario/attacker-pairs.ts';
import { addressOf, type PlannedNode, type ScenarioAction } from '../scenario/plan.ts';
import { type Admitted, type Intruder, intruderName, vetIntruder } from './intruder.ts';

export class LiveConductor extends Conductor {
  private readonly alarm = new Alarm(() => this.atPresent(() => {}));
  private onEnd: () => void = () => {};
  private originMs = 0;
  private playing = false;

  /** Starts the clock. Resolves at the end of the plan, or on `halt`. */
  play(host: Host): Promise<void> {
    this.originMs = monotonicMs();
    this.playing = true;
    return new Promise((resolve) => {
      this.onEnd = resolve;
      this.begin(host);
      this.scheduler.at(this.plan.durationMs, () => this.halt());
      this.atPresent(() => {});
    });
  }

  /** Nothing that happens afterwards counts. */
  halt(): void {
    this.playing = false;
    this.alarm.cancel();
    this.onEnd();
  }

  /** Acts at once, on an event that the scenario never mentioned. */
  intervene(action: ScenarioAction): void {
    this.atPresent(() => this.act(action));
  }

  /** Restarts a node with that attack, whose times count from now. Without one, its present attack ends. */
  setAttack(node: number, attack: AttackChoice | undefined): void {
    this.atPresent(() => {
      const old = this.topology.nodes[node]?.attack;
      const ended = old && { ...old, untilMs: Math.min(old.untilMs ?? Infinity, this.scheduler.now) };
      this.topology.setAttack(node, attack ? this.fromNow(attack) : ended);
      this.act({ type: 'restart', node });
    });
  }

  /** Brings the scheduler up to the present, then runs the action. */
  atPresent(action: () => void): void {
    if (!this.playing) return;
    const now = monotonicMs() - this.originMs;
    this.scheduler.runUntil(Math.min(now, this.plan.durationMs));
    if (!this.playing) return;
    action();
    this.alarm.set(this.scheduler.deadline, now);
  }

  override record(at: number, node: Address, event: NodeEvent): void {
    if (this.playing) super.record(at, node, event);
  }

  /** Throws if the intruder would not be admitted. */
  vet(intruder: Intruder): void {
    vetIntruder(this.plan, this.topology.nodes, intruder);
  }

  /** Gives an intruder its place. It is down until its host starts it. Its attack's times count from now. */
  admit(intruder: Intruder): Admitted {
    const { nodes } = this.topology;
    const { attack, near } = vetIntruder(this.plan, nodes, intruder);
    const { now } = this.scheduler;
    const [name, address] = [intruderName(nodes), addressOf(nodes.length)];
    // It travels with its first neighbour.
    const { at, track } = nodes[near[0] as number] as PlannedNode;
    // A defense's sniffers cover the whole area, so those that hear its neighbours hear it too.
    const hearers = near.flatMap((node) => this.topology.linksFrom(node).map(({ to }) => to));
    const neighbors = new Set([...near, ...hearers.filter((node) => nodes[node]?.bystander)]);
    this.topology.add({ name, address, at, track, joinsMs: now, attack: this.fromNow(attack) }, [...neighbors]);
    return { name, address, near: near.map((node) => nodes[node]?.name ?? '') };
  }

  startRequest(node: number, how: Start, linkFeedback: boolean): StartRequest {
    const { aodv, defense } = this.plan;
    const attack = attackOf(this.plan.registry, this.topology.nodes, node);
    return {
      aodv,
      defense,
      attack,
      situation: situationOf(this.plan, this.topology.nodes[node] as PlannedNode),
      linkFeedback,
      now: this.scheduler.now,
      originMs: this.originMs,
      stateLost: how === 'lost',
    };
  }

  private fromNow(attack: AttackChoice): AttackChoice {
    const { now } = this.scheduler;
    return { ...attack, fromMs: attack.fromMs && now + attack.fromMs, untilMs: attack.untilMs && now + attack.untilMs };
  }
}
