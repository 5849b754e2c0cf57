/** `meshward run` without a scenario: one network in peace, under attack, and defended. */
import { resolve } from 'node:path';
import { formatAddress } from '../../base/address.ts';
import { percent } from '../../base/formatting.ts';
import type { Flags } from '../../base/input/flags.ts';
import { packageFile } from '../../base/package-file.ts';
import { resultTable } from '../../experiments/results/table.ts';
import { formatChoice, isHostile, NO_DEFENSE } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import type { Observer } from '../../testbed/observer.ts';
import { plansFrom } from '../../testbed/scenario/load.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';

const SCENARIO = packageFile('scenarios/demo.yaml');
const CAPTURE = 'meshward-demo.pcap';

export class Demonstration {
  readonly flags: Flags;
  readonly plans: readonly Plan[];
  /** For each run, how often each step of an attack or a defense was taken. */
  private readonly steps: Map<string, number>[];

  constructor(given: Flags, registry: Registry) {
    this.flags = { ...given, pcap: given.pcap ?? CAPTURE };
    const defended = plansFrom(SCENARIO, { ...given, defense: given.defense ?? 'spaodv' }, registry);
    const attacked = { ...(defended[0] as Plan), defense: NO_DEFENSE };
    const peaceful = { ...attacked, nodes: attacked.nodes.map((node) => ({ ...node, attack: undefined })) };
    this.plans = [peaceful, attacked, ...defended];
    this.steps = this.plans.map(() => new Map());
  }

  label(index: number): string {
    const { nodes, defense } = this.plans[index] as Plan;
    const attack = nodes.find((node) => isHostile(node.attack))?.attack?.name ?? 'no attacker';
    return index < 2 ? attack : `${attack} against ${formatChoice(defense)}`;
  }

  observe(index: number): Observer {
    const steps = this.steps[index] as Map<string, number>;
    return {
      event(_at, _node, event) {
        if ('step' in event) steps.set(event.step, (steps.get(event.step) ?? 0) + 1);
      },
    };
  }

  summary(results: readonly Result[]): string {
    const { nodes, flows } = this.plans[1] as Plan;
    const talk = flows.map(({ from, to }) => `${nodes[from]?.name} sent to ${nodes[to]?.name}`).join(', and ');
    const labels = results.map((_, index) => this.label(index));
    return [
      `${nodes.length} nodes ran AODV, each in a process of its own, over UDP. ${talk}.`,
      ...results.map((result, index) => this.describeRun(result, index)),
      resultTable(results, labels) + this.captureHint(),
    ].join('\n\n');
  }

  private describeRun({ sent, delivered, deliveryRatio, dropped, attackers }: Result, index: number): string {
    const count = (step: string) => this.steps[index]?.get(step) ?? 0;
    const names = attackers.map(({ node }) => node).join(' and ');
    const lines = [
      `${index + 1}. ${this.label(index)}: ${delivered} of ${sent} packets arrived (${percent(deliveryRatio)}).`,
      attackers.length === 0 && 'Each source asked its neighbours for a route, and the destination answered.',
      count('forge') > 0 && `${names} answered ${count('forge')} times with a forged route, claiming the freshest way.`,
      count('check') > 0 &&
        `The sources checked ${count('check')} replies with the destination, and used only the ${count('verified')} that it confirmed.`,
      attackers.length > 0 && `${names} swallowed ${dropped.attacker > 0 ? `${dropped.attacker} packets` : 'nothing'}.`,
    ];
    return lines.filter(Boolean).join('\n   ');
  }

  private captureHint(): string {
    const { pcap } = this.flags;
    if (pcap === '-') return '';
    const attacker = this.plans[1]?.nodes.find(({ attack }) => attack);
    const file = pcap === CAPTURE ? CAPTURE : `'${String(pcap).replaceAll("'", "'\\''")}'`;
    const filter = attacker ? ` -Y 'aodv.type == 2 && ip.src == ${formatAddress(attacker.address)}'` : '';
    return `\nEvery frame of these runs is in ${resolve(String(pcap))}. To see the attacker’s replies:\n\n  wireshark -r ${file}${filter}\n`;
  }
}
