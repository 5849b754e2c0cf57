/** Joins the nodes that a scenario lists with those of its generator or file. */
import { quote } from '../../base/errors.ts';
import { complain, type KeyPath, type Source } from '../../base/input/source.ts';
import { guestAttack } from '../../runtime/node/choices.ts';
import { MAX_NODES, type Network } from './network.ts';
import { addressOf, type PlannedNode } from './plan.ts';
import type { Scenario } from './schema.ts';

export function nodesOf(source: Source, scenario: Scenario, network: Network | undefined): PlannedNode[] {
  const fail = (path: KeyPath, cause: string): never => {
    throw complain(source, ['nodes', ...path], cause);
  };
  const { sites = [], links = scenario.links } = network ?? {};
  const listed = scenario.nodes ?? [];
  const nodes = new Map<string, Omit<PlannedNode, 'address'>>(
    sites.map((site) => [site.name, { ...site, joinsMs: 0 }]),
  );
  const placed = !links && [...sites, ...listed].some(({ at }) => at);
  const seen = new Set<string>();
  for (const [index, written] of listed.entries()) {
    const { name, at, joins = 0, leaves = Infinity, attack, battery, image, command, insider } = written;
    const site = at ? { at } : nodes.get(name);
    if (seen.has(name)) fail([index], `there is already a node named ${quote(name)}`);
    if (placed && !site?.at)
      fail([index], `${quote(name)} needs a position, such as \`at: [0, 0]\`, as the others have`);
    if (network?.links && !nodes.has(name) && !scenario.links?.some(({ from, to }) => from === name || to === name))
      fail([index], `the topology has no node ${quote(name)}; to add one, give it \`links\``);
    if (leaves <= joins) fail([index, 'leaves'], 'must be later than `joins`');
    if (image && attack)
      fail([index, 'attack'], 'a node with an `image` does what that image does; keep one of the two');
    for (const key of ['command', 'insider'] as const)
      if (!image && key in written) fail([index, key], 'it is for a node with an `image`');
    seen.add(name);
    nodes.set(name, {
      ...site,
      name,
      joinsMs: joins,
      attack: image ? guestAttack({ image, command, insider }) : attack,
      ...(battery !== undefined && { battery: [[0, battery]] }),
    });
  }
  if (nodes.size === 0)
    fail([], 'missing: a scenario needs at least one node; list some, or use `generate`, `topology` or `movement`');
  if (nodes.size > MAX_NODES) fail([], `${nodes.size} in all; the limit is ${MAX_NODES}`);
  return [...nodes.values()].map((node, index) => ({ ...node, address: addressOf(index) }));
}
