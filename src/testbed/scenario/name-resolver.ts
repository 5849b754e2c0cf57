/** Turns the names in a scenario's links, flows and events into nodes, and checks that they fit. */
import { quote } from '../../base/errors.ts';
import { unknownName } from '../../base/input/names.ts';
import { complain, type KeyPath, labelled, type Source } from '../../base/input/source.ts';
import type { ImportedFlow } from './import/traffic.ts';
import type { Flow, Plan, PlannedLink, PlannedNode, Quality, ScenarioAction } from './plan.ts';
import { flowOf, type Pace } from './random-draws.ts';
import type { Scenario, WrittenEvent, WrittenLink } from './schema.ts';

export function defined<T extends object>(values: T): { [K in keyof T]?: NonNullable<T[K]> } {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as never;
}

export function qualityOf({ loss, delay, jitter, rate }: Omit<WrittenLink, 'from' | 'to'>): Partial<Quality> {
  return defined({ loss, delayMs: delay, jitterMs: jitter, bitsPerSecond: rate });
}

export class Resolver {
  private readonly indices: ReadonlyMap<string, number>;

  constructor(
    private readonly source: Source,
    private readonly scenario: Scenario,
    private readonly nodes: readonly PlannedNode[],
  ) {
    this.indices = new Map(nodes.map(({ name }, index) => [name, index]));
  }

  /** A listed link takes the place of a topology file's. */
  links(imported: readonly PlannedLink[] | undefined): readonly PlannedLink[] | undefined {
    const seen = new Set<string>();
    const listed = this.scenario.links?.flatMap((link, index) => {
      const directions = this.directions(link, ['links', index]);
      for (const { from, to } of directions) {
        if (seen.has(`${from} ${to}`))
          this.fail(['links', index], `${quote(link.from)} and ${quote(link.to)} are already linked`);
        seen.add(`${from} ${to}`);
      }
      return directions;
    });
    return imported ? [...imported.filter(({ from, to }) => !seen.has(`${from} ${to}`)), ...(listed ?? [])] : listed;
  }

  flows(durationMs: number): Flow[] {
    const { flows = [] } = this.scenario;
    if (!Array.isArray(flows)) this.checkTimes(flows, ['flows']);
    return (Array.isArray(flows) ? flows : []).map((flow, index) => {
      this.checkTimes(flow, ['flows', index]);
      return flowOf(...this.ends(flow.from, flow.to, ['flows', index]), flow, durationMs);
    });
  }

  /** What the scenario says under `traffic` goes before what the file says. */
  imported({ where, from, to, startMs, maxPackets = Infinity, ...own }: ImportedFlow, durationMs: number): Flow {
    const { rate = own.perSecond, size = own.size, stop = own.stopMs } = this.scenario.traffic ?? {};
    const ends = this.ends(from, to, [], labelled(where, undefined));
    const flow = flowOf(...ends, { rate, size, start: startMs, stop }, durationMs);
    return { ...flow, stopMs: Math.min(flow.stopMs, startMs + ((maxPackets - 0.5) * 1000) / flow.perSecond) };
  }

  private checkTimes({ start = 0, stop = Infinity }: Pace, path: KeyPath): void {
    if (stop <= start) this.fail([...path, 'stop'], 'must be later than `start`');
  }

  events(links: readonly PlannedLink[] | undefined): Plan['events'] {
    const linked = links && new Set(links.flatMap(({ from, to }) => [`${from} ${to}`, `${to} ${from}`]));
    const leaving = (this.scenario.nodes ?? []).flatMap(({ name, leaves }) =>
      leaves === undefined ? [] : [{ atMs: leaves, action: { type: 'stop', node: this.node(name, []) } as const }],
    );
    const listed = (this.scenario.events ?? []).flatMap((event, index) =>
      event.battery ? [] : [{ atMs: event.at, action: this.action(event, ['events', index], linked) }],
    );
    return [...leaving, ...listed].sort((a, b) => a.atMs - b.atMs);
  }

  /** The nodes, with the events that set their batteries. */
  charged(): PlannedNode[] {
    const charges = this.nodes.map(({ battery = [] }) => [...battery]);
    for (const [index, { at, battery }] of (this.scenario.events ?? []).entries()) {
      if (battery) charges[this.node(battery.node, ['events', index, 'battery'], 'node')]?.push([at, battery.level]);
    }
    return this.nodes.map((node, index) => {
      const battery = charges[index]?.sort(([a], [b]) => a - b);
      return battery?.length ? { ...node, battery } : node;
    });
  }

  anchors(): number[] | undefined {
    const named = this.scenario.anchors?.map((name, index) => this.node(name, ['anchors', index]));
    return named && [...new Set(named)];
  }

  private action(event: WrittenEvent, parent: KeyPath, linked: ReadonlySet<string> | undefined): ScenarioAction {
    const type = Object.keys(event).find((key) => key !== 'at') as ScenarioAction['type'];
    const path = [...parent, type];
    if (type !== 'cut' && type !== 'restore' && type !== 'change')
      return { type, node: this.node(event[type] as string, path) };
    const change = event.change as WrittenLink;
    const [from, to] = type === 'change' ? [change.from, change.to] : (event[type] as [string, string]);
    const [a, b] = this.ends(from, to, path);
    if (linked && !linked.has(`${a} ${b}`))
      this.fail(path, `\`links\` has none between ${quote(from)} and ${quote(to)}`);
    return type === 'change' ? { type, links: this.directions(change, path) } : { type, a, b };
  }

  private directions(link: WrittenLink, path: KeyPath): PlannedLink[] {
    const [from, to] = this.ends(link.from, link.to, path);
    const forth = { from, to, quality: qualityOf(link) };
    return link.oneWay ? [forth] : [forth, { ...forth, from: to, to: from }];
  }

  private ends(from: string, to: string, path: KeyPath, source = this.source): [number, number] {
    if (from === to) throw complain(source, path, `both ends are ${quote(from)}`);
    return [this.node(from, path, 'from', source), this.node(to, path, 'to', source)];
  }

  private node(name: string, path: KeyPath, key?: string, source = this.source): number {
    const index = this.indices.get(name);
    if (index !== undefined) return index;
    const where = { ...source, locate: () => source.locate(key ? [...path, key] : path) };
    throw complain(where, path, unknownName('node', name, [...this.indices.keys()]));
  }

  private fail(path: KeyPath, cause: string): never {
    throw complain(this.source, path, cause);
  }
}
