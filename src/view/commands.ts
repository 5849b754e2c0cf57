/** Checks what the page asks, and does it to the network. */
import { z } from 'zod';
import { BadInput, Failure } from '../base/errors.ts';
import { MAX_COORDINATE } from '../base/input/quantities.ts';
import { check, labelled } from '../base/input/source.ts';
import { attackChoice, type Choice, defenseChoice } from '../runtime/node/choices.ts';
import type { LiveNetwork } from '../testbed/live/network.ts';
import { tablesOf } from './node-tables.ts';
import type { PageCommand } from './protocol.ts';

/** Ends the run. With a defense, another begins. */
export type Finish = (defense: Choice | undefined) => void;

function schemaFor(nodes: number): z.ZodType<PageCommand> {
  const node = z
    .int()
    .min(0)
    .max(nodes - 1, 'there is no such node');
  const metres = z.number().min(-MAX_COORDINATE).max(MAX_COORDINATE);
  return z.discriminatedUnion('type', [
    z.object({ type: z.literal('inject'), attack: z.string(), near: node.optional() }),
    z.object({ type: z.literal('setAttack'), node, attack: z.string().optional() }),
    z.object({ type: z.literal(['stop', 'start', 'tables']), node }),
    z.object({ type: z.literal(['cut', 'restore']), a: node, b: node }),
    z.object({ type: z.literal('move'), node, to: z.tuple([metres, metres]) }),
    z.object({ type: z.literal('finish'), defense: z.string().optional() }),
  ]);
}

export class CommandHandler {
  /** The nodes whose process is being started. A click too many must not start another. */
  private readonly starting = new Set<number>();

  constructor(
    private readonly network: LiveNetwork,
    private readonly finish?: Finish,
  ) {}

  async obey(input: unknown): Promise<unknown> {
    const { network, finish } = this;
    const { conductor } = network;
    const { topology, plan } = conductor;
    const command = check(labelled('', input), schemaFor(topology.nodes.length));
    switch (command.type) {
      case 'inject': {
        const near = topology.nodes[command.near ?? -1];
        return network.inject({ attack: command.attack, near: near && [near.name] });
      }
      case 'setAttack': {
        const attack = check(labelled('', command.attack), attackChoice(plan.registry).optional());
        if (topology.nodes[command.node]?.attack?.guest) throw new BadInput('a container of your own does as it likes');
        if (attack?.outsider) throw new BadInput('a member keeps its certificate; add an outsider as a new attacker');
        return this.start(command.node, () => conductor.setAttack(command.node, attack));
      }
      case 'start':
        return topology.isUp(command.node)
          ? null
          : this.start(command.node, () => conductor.intervene({ type: 'start', node: command.node }));
      case 'stop':
        conductor.intervene({ type: 'stop', node: command.node });
        if (command.node >= plan.nodes.length) network.dismiss?.(command.node);
        return null;
      case 'cut':
      case 'restore':
        conductor.intervene(command);
        return null;
      case 'move':
        conductor.atPresent(() => topology.put(command.node, command.to));
        return null;
      case 'tables': {
        const tables = await network.handles[command.node]?.tables();
        return tables ? tablesOf(tables, conductor) : [];
      }
      case 'finish':
        if (!finish) throw new BadInput('this network is not ended from the page');
        finish(check(labelled('', command.defense), defenseChoice(plan.registry).optional()));
        return null;
    }
  }

  private async start(node: number, act: () => void): Promise<null> {
    const { network } = this;
    if (node >= network.conductor.plan.nodes.length) throw new BadInput('an added attacker can only be removed');
    if (this.starting.has(node)) throw new Failure('that node is being started');
    this.starting.add(node);
    await network.prepare(node).finally(() => this.starting.delete(node));
    act();
    return null;
  }
}
