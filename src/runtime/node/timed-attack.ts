import type { Parameters } from '../../core/aodv/parameters.ts';
import type { Hooks, Node, Plugin } from '../../core/plugin.ts';
import type { AttackChoice } from './choices.ts';

/**
 * The attack comes into being at `from`, and ends at `until`, its timers with it.
 * The node was built with the attack's parameters; outside those times it has the `honest` ones.
 */
export function timedAttack(
  node: Node,
  plugin: Plugin,
  choice: AttackChoice,
  honest: Parameters,
  setParameters: (parameters: Parameters) => void,
): Hooks {
  const { options, fromMs = 0, untilMs = Infinity } = choice;
  const after: Node['after'] = (delayMs, action) => node.after(delayMs, () => node.now < untilMs && action());
  const create = () => plugin.create(Object.create(node, { after: { value: after } }), plugin.options.parse(options));
  if (node.now >= fromMs && untilMs === Infinity) return create();
  const hostile = { ...node.parameters };
  setParameters(honest);
  if (node.now >= untilMs) return {};
  let hooks: Hooks = {};
  node.after(fromMs - node.now, () => {
    setParameters(hostile);
    hooks = create();
  });
  if (untilMs < Infinity) node.after(untilMs - node.now, () => setParameters(honest));
  const active = (): Hooks => (node.now < untilMs ? hooks : {});
  return {
    receive: (envelope, next) => (active().receive ? active().receive?.(envelope, next) : next(envelope)),
    transmit: (envelope, next) => (active().transmit ? active().transmit?.(envelope, next) : next(envelope)),
    failed: (envelope, next) => (active().failed ? active().failed?.(envelope, next) : next(envelope)),
    send: (packet, next) => (active().send ? active().send?.(packet, next) : next(packet)),
    linkBroke: (neighbor) => active().linkBroke?.(neighbor),
    overhear: (envelope) => active().overhear?.(envelope),
    judge: (offer) => active().judge?.(offer),
    ready: (destination) => active().ready?.(destination) ?? true,
    stop: () => active().stop?.(),
    observe: (event) => active().observe?.(event),
    distrusts: () => active().distrusts?.() ?? [],
    pathTo: (destination) => active().pathTo?.(destination),
  } satisfies Required<Hooks>;
}
