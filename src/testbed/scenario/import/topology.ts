/** Maps of real networks: NetJSON's NetworkGraph, and meshnet-lab's JSON. Keys that we do not use are let be. */
import { quote } from '../../../base/errors.ts';
import { fold, unknownName } from '../../../base/input/names.ts';
import { expected, Invalid, isMapping, parseNumber } from '../../../base/input/schema.ts';
import { complain, type KeyPath, type Source } from '../../../base/input/source.ts';
import { MAX_LINKS, MAX_NODES, type Network, type Note } from '../network.ts';
import { readName } from '../schema.ts';
import { directionsOf, largestPart, type MapLink } from './graph.ts';

export interface TopologyOptions {
  readonly types?: readonly string[];
  readonly largest?: boolean;
  readonly quality?: boolean;
}

/** olsrd may give ETX in fixed point, with this for 1. */
const OLSR_UNIT = 1024;

/** The value of a key, in whatever letter case. */
function get(mapping: unknown, key: string): unknown {
  if (!isMapping(mapping)) return undefined;
  if (Object.hasOwn(mapping, key)) return mapping[key] ?? undefined;
  const typed = Object.keys(mapping).find((other) => other.length >= key.length - 2 && fold(other) === fold(key));
  return typed === undefined ? undefined : (mapping[typed] ?? undefined);
}

/** The value of a key that holds a word, folded. */
function word(mapping: unknown, key: string): string | undefined {
  const value = get(mapping, key);
  return typeof value === 'object' || value === undefined ? undefined : fold(String(value));
}

export function isTopology(value: unknown): boolean {
  const first = (key: string) => [get(value, key)].flat()[0];
  return (
    /^network(graph|collection)$/.test(word(value, 'type') ?? '') ||
    get(first('links'), 'source') !== undefined ||
    (get(first('nodes'), 'id') !== undefined && get(value, 'flows') === undefined)
  );
}

export function readTopology(source: Source, options: TopologyOptions, note: Note): Network {
  const reader = new MapReader(source);
  let links = reader.links(options.quality === false ? undefined : note);
  const { types } = options;
  if (types) {
    const known = [...new Set(links.flatMap(({ type }) => type ?? []))];
    const missing = types.find((type) => !known.includes(fold(type)));
    if (missing) throw complain(source, ['links'], unknownName('type of link', missing, known));
    links = links.filter(({ type }) => types.some((wanted) => fold(wanted) === type));
  }
  const network = { sites: [...reader.indices.keys()].map((name) => ({ name })), links: directionsOf(links) };
  return options.largest ? largestPart(network) : network;
}

class MapReader {
  /** Maps repeat ids, mix `7` and `"7"`, and link to nodes that they never declare. */
  readonly indices = new Map<string, number>();
  private readonly graph: unknown;
  private readonly root: KeyPath = [];

  constructor(private readonly source: Source) {
    const collection = get(source.value, 'collection');
    this.graph = source.value;
    if (Array.isArray(collection)) {
      if (collection.length !== 1) this.fail(['collection'], `${collection.length} graphs; keep only the one to run`);
      [this.graph, this.root] = [collection[0], ['collection', 0]];
    }
    for (const [index, node] of this.list('nodes', MAX_LINKS, []).entries())
      this.node(isMapping(node) ? get(node, 'id') : node, ['nodes', index, 'id']);
  }

  /** Without `note`, the links' quality is not read. */
  links(note: Note | undefined): MapLink[] {
    const written = this.list('links', MAX_LINKS);
    const byCost = note && this.deliveryByCost(written, note);
    const links = written.map((link, index): MapLink => {
      const properties = get(link, 'properties');
      const share = (holder: unknown, ...keys: string[]) =>
        note && this.number(get(holder, keys.at(-1) as string), ['links', index, ...keys], 1);
      const both = byCost?.[index];
      return {
        from: this.node(get(link, 'source'), ['links', index, 'source']),
        to: this.node(get(link, 'target'), ['links', index, 'target']),
        type: word(link, 'type') ?? word(properties, 'type'),
        forth: share(link, 'source_tq') ?? share(properties, 'properties', 'neighbor_link_quality') ?? both,
        back: share(link, 'target_tq') ?? share(properties, 'properties', 'link_quality') ?? both,
      };
    });
    if (this.indices.size === 0) this.fail(['nodes'], 'a topology needs at least one node');
    return links;
  }

  /** ETX is 1 / (forth × back), and says nothing of which way is worse. */
  private deliveryByCost(links: readonly unknown[], note: Note): (number | undefined)[] {
    const costs = links.map((link, index) => this.number(get(link, 'cost'), ['links', index, 'cost'], Infinity));
    const metric = word(this.graph, 'metric') ?? 'none';
    if (costs.every((cost) => cost === undefined)) return [];
    if (!/^(etx|ffetx)/.test(metric)) {
      note(`${this.source.file}: costs by the metric ${quote(metric)} say nothing of loss, and are left out.`);
      return [];
    }
    const unit = costs.every((cost = OLSR_UNIT) => cost >= OLSR_UNIT) ? OLSR_UNIT : 1;
    if (unit > 1)
      note(`${this.source.file}: no cost is below ${unit}, so ${unit} is taken as an ETX of 1, as in olsrd.`);
    return costs.map((cost) => (cost === undefined ? undefined : Math.min(1, Math.sqrt(unit / cost))));
  }

  private list(key: string, max: number, fallback?: unknown[]): unknown[] {
    const list = get(this.graph, key) ?? fallback;
    if (!Array.isArray(list)) this.fail([key], expected('a list, as in NetJSON or meshnet-lab', list).message);
    if (list.length > max) this.fail([key], `${list.length} entries; the limit is ${max}`);
    return list;
  }

  private node(id: unknown, path: KeyPath): number {
    if (typeof id === 'number' && Math.abs(id) > Number.MAX_SAFE_INTEGER)
      this.fail(path, 'put so long an id in quotes');
    const simple = typeof id === 'string' || typeof id === 'number';
    const name = (simple ? readName(String(id).trim()) : undefined) ?? expected('a node’s id', id);
    if (name instanceof Invalid) this.fail(path, name.message);
    if (name.includes('\ufffd')) this.fail(path, 'this id is in a legacy code page; save the file as UTF-8');
    if (!this.indices.has(name)) this.indices.set(name, this.indices.size);
    if (this.indices.size > MAX_NODES) this.fail(path, `more than ${MAX_NODES} nodes`);
    return this.indices.get(name) as number;
  }

  private number(value: unknown, path: KeyPath, max: number): number | undefined {
    if (value === undefined || value === '') return undefined;
    const number = typeof value === 'string' ? parseNumber(value.trim()) : value;
    if (typeof number === 'number' && number >= 0 && number <= max) return number;
    this.fail(path, expected(max === 1 ? 'a quality from 0 to 1, such as 0.9' : 'a number such as 1.5', value).message);
  }

  private fail(path: KeyPath, cause: string): never {
    throw complain(this.source, [...this.root, ...path], cause);
  }
}
