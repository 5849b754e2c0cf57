/** What `docker compose logs conductor` shows: how delivery stands, who comes and goes, and what the defense finds. */
import type { Address } from '../../base/address.ts';
import { attacksAt, formatChoice } from '../../runtime/node/choices.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import type { Conductor } from '../conductor.ts';
import { indexOf } from '../scenario/plan.ts';
import { DeliveryLog } from './delivery-log.ts';
import { Findings } from './findings.ts';

const DELIVERY_INTERVAL_MS = 3000;
const MAX_FLOWS_NAMED = 5;

export class ConductorLog {
  readonly delivery = new DeliveryLog();
  private readonly findings: Findings;

  constructor(
    private readonly conductor: Conductor,
    readonly print: (line: string) => void,
  ) {
    this.findings = new Findings(conductor.scheduler, (address) => conductor.nameAt(address));
  }

  begin(): void {
    const { plan, scheduler } = this.conductor;
    const pairs = plan.flows.map(({ from, to }) => `${this.conductor.nameOf(from)} to ${this.conductor.nameOf(to)}`);
    const traffic = pairs.length > MAX_FLOWS_NAMED ? `${pairs.length} flows` : pairs.join(', ') || 'none';
    this.print(
      `${plan.nodes.length} nodes are up, with the defense ${formatChoice(plan.defense)}. Traffic: ${traffic}.`,
    );
    scheduler.every(DELIVERY_INTERVAL_MS, () => this.say(this.delivery.line(scheduler.now)));
  }

  event(at: number, address: Address, event: NodeEvent): void {
    this.delivery.record(at, this.conductor.nameAt(address), event);
    // An attacker runs the defense too, but what it finds is not to be trusted.
    if (attacksAt(this.conductor.topology.nodes[indexOf(address)]?.attack, at)) return;
    const line = this.findings.lineFor(address, event);
    if (line) this.say(line);
  }

  /** Prints a line after the time. */
  say(text: string): void {
    this.print(`${(this.conductor.scheduler.now / 1000).toFixed(0).padStart(5)} s  ${text}`);
  }
}
