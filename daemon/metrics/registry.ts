/** A node's metrics. Events only add to plain sums, which prom-client reads at each scrape. No label holds an address. */
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { withoutNumbers } from '../../src/core/reasons.ts';
import type { ObservedRoutes } from '../control/observed-routes.ts';
import type { LiveNode } from '../node.ts';
import { LabelledCounter } from './labelled-counter.ts';

const SEARCH_BUCKETS_S = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];
/** prom-client's default of 10 would wake an idle daemon a hundred times a second. */
const LOOP_SAMPLE_MS = 100;

export function registryOf(node: LiveNode, routes: ObservedRoutes): Registry {
  const registry = new Registry();
  countEvents(node, registry);
  gaugeTables(node, routes, registry);
  gaugeCertificate(node, registry);
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: LOOP_SAMPLE_MS });
  return registry;
}

function countEvents(node: LiveNode, registry: Registry): void {
  const registers = [registry];
  function counter(name: string, help: string, label: string, read: () => Iterable<[string, number]>): void {
    new Counter({
      name: `meshward_${name}_total`,
      help,
      labelNames: [label],
      registers,
      collect() {
        this.reset();
        for (const [value, sum] of read()) this.inc({ [label]: value }, sum);
      },
    });
  }
  function tally(name: string, help: string, label: string, ...known: string[]): LabelledCounter {
    const made = new LabelledCounter(...known);
    counter(name, help, label, () => [...made.sums].map(([key, { value }]) => [key, value]));
    return made;
  }

  counter('node_events', 'The counters of `meshward ctl status`.', 'counter', () => Object.entries(node.counters));
  const frames = tally('sent_frames', 'Frames sent.', 'kind', 'DATA', 'HELLO');
  const bytes = tally('sent_bytes', 'Bytes of the frames sent.', 'kind', 'DATA', 'HELLO');
  const drops = tally('dropped_packets', 'Packets dropped.', 'reason', 'noRoute', 'link');
  const refusals = tally('refusals', 'Frames and routes refused.', 'reason');
  const searches = tally('searches', 'Searches for a route that have ended.', 'outcome', 'found', 'unreachable');
  const durations = new Histogram({
    name: 'meshward_search_duration_seconds',
    help: 'How long the successful searches took.',
    buckets: SEARCH_BUCKETS_S,
    registers,
  });

  node.observers.add((event) => {
    if (event.type === 'transmit') {
      const kind = event.traffic === 'hello' ? 'HELLO' : event.kind;
      frames.add(kind);
      bytes.add(kind, event.bytes);
    } else if (event.type === 'dropped') drops.add(event.reason);
    else if (event.type === 'refused') refusals.add(withoutNumbers(event.reason));
    else if (event.type === 'unreachable') searches.add(event.type);
    else if (event.type === 'found') {
      searches.add(event.type);
      durations.observe(event.afterMs / 1000);
    }
  });
}

function gaugeTables(node: LiveNode, routes: ObservedRoutes, registry: Registry): void {
  /** `read` tells of each entry whether it is in the first state. */
  function gauge(name: string, help: string, [yes, no]: [string, string], read: () => boolean[]): void {
    new Gauge({
      name: `meshward_${name}`,
      help,
      labelNames: ['state'],
      registers: [registry],
      collect() {
        const all = read();
        const count = all.filter(Boolean).length;
        this.set({ state: yes }, count);
        this.set({ state: no }, all.length - count);
      },
    });
  }

  const { router } = node;
  gauge('neighbors', 'Neighbours lately heard.', ['oneWay', 'up'], () =>
    router.neighbors(node.now).map(({ oneWay }) => oneWay),
  );
  gauge('routes', 'The routes of `meshward ctl routes`.', ['valid', 'invalid'], () =>
    routes.rows().map(({ valid }) => valid),
  );
  gauge('distrusted_nodes', 'Nodes that the defense distrusts.', ['blocked', 'avoided'], () =>
    router.distrusts(node.now).map(({ blocked }) => blocked),
  );
}

function gaugeCertificate({ address, setup: { credentials } }: LiveNode, registry: Registry): void {
  if (!credentials) return;
  const gauge = (name: string, help: string, read: () => number) =>
    new Gauge({
      name: `meshward_certificate_${name}`,
      help,
      registers: [registry],
      collect() {
        this.set(read());
      },
    });
  // An expired or revoked certificate can no longer be looked up, so its expiry is remembered.
  let expires = 0;
  function read(): { isValid: boolean; expires: number } {
    const certificate = credentials?.lookUp(address);
    if (typeof certificate === 'object') expires = certificate.expires;
    return { isValid: typeof certificate === 'object', expires };
  }
  read();
  gauge('valid', '1 while this node’s certificate is neither expired nor revoked.', () => Number(read().isValid));
  gauge('expiry_timestamp_seconds', 'When this node’s certificate expires.', () => read().expires);
}
