/** Turns a scenario, as it is written, into a plan. */
import { check, complain, type KeyPath, labelled, type Source } from '../../base/input/source.ts';
import { type AttackChoice, type Choice, NO_DEFENSE } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { importNetwork, importTraffic } from './files.ts';
import { generate } from './generate.ts';
import type { ImportedFlow } from './import/traffic.ts';
import { defined, qualityOf, Resolver } from './name-resolver.ts';
import type { Network, Note } from './network.ts';
import { nodesOf } from './nodes.ts';
import type { Plan, PlannedNode, Radio } from './plan.ts';
import { type Amount, randomFlows, withAttackers } from './random-draws.ts';
import { type Scenario, scenarioSchema } from './schema.ts';

const DEFAULT_DURATION_MS = 30_000;
const DEFAULT_RADIO: Radio = {
  rangeMetres: 250,
  loss: 0,
  delayMs: 0,
  jitterMs: 0,
  bitsPerSecond: 2e6,
  linkFeedback: true,
  shared: true,
  retries: 6,
  queue: 256,
};

/** What the flags of `run` and `sim` change in a scenario. */
export interface Overrides {
  readonly durationMs?: number;
  readonly seed?: number;
  readonly defense?: Choice;
  readonly attack?: AttackChoice;
  readonly attackers?: Amount;
  readonly flows?: number;
  /** Whether the host can run a node's `image`. */
  readonly hasDocker?: boolean;
}

export function resolve(source: Source, registry: Registry, overrides: Overrides = {}, note: Note = () => {}): Plan {
  const scenario = check(source, scenarioSchema(registry));
  const [first, second] = (['generate', 'topology', 'movement'] as const).filter((key) => scenario[key]);
  if (second) throw complain(source, [second], `\`${first}\` gives the nodes already; keep one of the two`);
  const imported = importNetwork(source, scenario, note);
  const traffic = importTraffic(source, scenario, note);
  const seed = overrides.seed ?? scenario.seed ?? 1;
  const durationMs = overrides.durationMs ?? scenario.duration ?? defaultDuration(imported, traffic);
  const network = scenario.generate
    ? generate(scenario.generate, seed, durationMs, failAt(source, 'generate'))
    : (imported ?? (scenario.nodes ? undefined : networkOf(traffic, note)));
  const nodes = nodesOf(source, scenario, network);
  const resolver = new Resolver(source, scenario, nodes);
  const { range, linkFeedback, shared, retries, queue, ...quality } = scenario.radio ?? {};
  const links = resolver.links(network?.links);
  const plan: Plan = {
    registry,
    durationMs,
    seed,
    defense: overrides.defense ?? scenario.defense ?? NO_DEFENSE,
    aodv: scenario.aodv ?? {},
    radio: {
      ...DEFAULT_RADIO,
      ...qualityOf(quality),
      ...defined({ rangeMetres: range, linkFeedback, shared, retries, queue }),
    },
    nodes: resolver.charged(),
    links,
    anchors: resolver.anchors(),
    flows: [...traffic.map((flow) => resolver.imported(flow, durationMs)), ...resolver.flows(durationMs)],
    events: resolver.events(links),
  };
  const drawn = withDraws(plan, source, scenario, overrides);
  checkGuests(drawn, source, scenario, overrides);
  return drawn;
}

function checkGuests(plan: Plan, source: Source, scenario: Scenario, { hasDocker }: Overrides): void {
  for (const [index, { name, attack }] of plan.nodes.entries()) {
    if (!attack?.guest) continue;
    const fail = failAt(source, 'nodes', scenario.nodes?.findIndex((node) => node.name === name) ?? 0, 'image');
    if (!hasDocker) fail('only `meshward compose` can run an image; elsewhere, put an --attack in its place');
    if (plan.flows.some(({ from, to }) => from === index || to === index) || plan.anchors?.includes(index))
      fail('a node with an image can be neither an end of a flow nor an anchor');
  }
}

function failAt(source: Source, ...path: KeyPath) {
  return (cause: string, key?: string): never => {
    throw complain(source, key ? [...path, key] : path, cause);
  };
}

/** Long enough for all the movement, and for the last flow to run a while. */
function defaultDuration(network: Network | undefined, traffic: readonly ImportedFlow[]): number {
  const ends = traffic.map(({ startMs, stopMs }) => (stopMs ?? startMs) + DEFAULT_DURATION_MS);
  const endMs = Math.max(DEFAULT_DURATION_MS, network?.lastMs ?? 0, ...ends);
  return Math.ceil(endMs / 10_000) * 10_000;
}

function networkOf(traffic: readonly ImportedFlow[], note: Note): Network {
  const names = [...new Set(traffic.flatMap(({ from, to }) => [from, to]))];
  if (names.length > 0) note('A traffic file places no nodes, so all hear all. A scenario can add `movement:`.');
  return { sites: names.map((name) => ({ name })) };
}

/** Adds the random attackers, then the random flows. A flag replaces all that the scenario has of its kind. */
function withDraws(listed: Plan, source: Source, scenario: Scenario, { attack, attackers, flows }: Overrides): Plan {
  const fail = (key: string, flagged: boolean) => (flagged ? failAt(labelled(`--${key}`, key)) : failAt(source, key));
  let plan = flows === undefined ? listed : { ...listed, flows: [] };
  if (attackers) plan = { ...plan, nodes: plan.nodes.map((node) => ({ ...node, attack: undefined })) };
  const groups = attackers ? [{ count: attackers }] : scenario.attackers;
  if (groups) plan = { ...plan, nodes: withAttackers(plan, groups, fail('attackers', attackers !== undefined)) };
  if (attack) plan = { ...plan, nodes: plan.nodes.map((node) => withAttack(node, attack)) };
  const wanted = flows === undefined ? scenario.flows : { count: flows };
  if (!wanted || Array.isArray(wanted)) return plan;
  return { ...plan, flows: [...plan.flows, ...randomFlows(plan, wanted, fail('flows', flows !== undefined))] };
}

/** An attacker keeps its times and whether it is an outsider, and its options if the attack stays the same. */
function withAttack(node: PlannedNode, attack: AttackChoice): PlannedNode {
  if (!node.attack) return node;
  const { fromMs = node.attack.fromMs, untilMs = node.attack.untilMs, outsider = node.attack.outsider, name } = attack;
  const options = name === node.attack.name ? { ...node.attack.options, ...attack.options } : attack.options;
  return { ...node, attack: { name, options, fromMs, untilMs, outsider } };
}
