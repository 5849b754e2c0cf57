import { describe, expect, test } from 'vitest';
import { ATTACKS } from '../../src/attacks/list.ts';
import { readDocument } from '../../src/base/input/document.ts';
import { DATA } from '../../src/core/wire/messages.ts';
import { DEFENSES } from '../../src/defenses/list.ts';
import { resolve } from '../../src/testbed/scenario/resolve.ts';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { attacked, BESIDE, DETOUR, FAR_APART, hauls, SHORTCUT } from '../support/attacks.js';
import { Network, planOf, simulate, withNodes } from '../support/network.js';
import { BUILT_IN } from '../support/registry.js';

const SENT = 80;

describe.each([true, false])('against plain AODV (link feedback: %s)', (linkFeedback) => {
  const run = (...scenario) => simulate({ ...attacked(...scenario), radio: { linkFeedback } });

  test.each([
    ['dropper', SHORTCUT, [[SENT, SENT]]],
    ['rushing', DETOUR, [[SENT, SENT]]],
    ['impostor', BESIDE, [[SENT, SENT]]],
    [
      'wormhole',
      FAR_APART,
      [
        [SENT, SENT],
        [0, 0],
      ],
    ],
  ])('%s takes and drops the whole flow, although an honest path exists', (attack, paths, expected) => {
    const result = run(attack, ...paths);
    expect(result).toMatchObject({ delivered: 0, ceiling: 1, dropped: { attacker: SENT } });
    expect(hauls(result)).toEqual(expected);
  });

  test('a plain dropper gets nothing where rushing and a wormhole get everything', () => {
    for (const paths of [DETOUR, FAR_APART]) expect(run('dropper', ...paths).deliveryRatio).toBe(1);
  });

  test('mute keeps out of new routes, and kills one that stands', () => {
    expect(run('mute', ...SHORTCUT).deliveryRatio).toBe(1);
    const late = run('mute:from=5', ...SHORTCUT);
    expect(late).toMatchObject({ deliveryRatio: 0.5, ceiling: 1 });
    expect(hauls(late)).toEqual([[SENT / 2, SENT / 2]]);
  });

  test('of a cooperative pair, one wins the route and the other drops the data', () => {
    const result = run('cooperative', 's-a-b-d', 'a-m1-m2');
    const [[won, droppedItself], [handed, dropped]] = hauls(result);
    expect([result.delivered, won, droppedItself + dropped, handed]).toEqual([0, SENT, SENT, dropped]);
    expect(droppedItself).toBeLessThanOrEqual(3);
  });

  test('a cooperative one drops the data itself if its partner is out of range, or if it has none', () => {
    expect(hauls(run('cooperative', 's-a-b-d', 'a-m1', 'd-m2'))[0]).toEqual([SENT, SENT]);
    expect(hauls(run('cooperative', ...BESIDE))).toEqual([[SENT, SENT]]);
  });

  test('slander breaks a route that it is not on, and touches no packet', () => {
    const result = run('slander', ...BESIDE, 'b-m');
    expect(result.deliveryRatio).toBeLessThan(0.4);
    expect(hauls(result)).toEqual([[0, 0]]);
  });

  test('tamper spoils some packets, and has each of the others arrive twice', () => {
    const result = run('tamper', ...SHORTCUT);
    expect(result.dropped.altered).toBeGreaterThan(SENT / 4);
    expect(result.duplicates).toBeGreaterThan(SENT / 4);
    expect([result.delivered + result.dropped.altered, result.duplicates]).toEqual([SENT, result.delivered]);
    expect(hauls(result)).toEqual([[SENT, 0]]);
  });

  test('flood makes honest nodes relay thousands of requests, and chokes the flow', () => {
    const result = run('flood', ...BESIDE);
    expect(result.control.packets).toBeGreaterThan(3000);
    expect(result.deliveryRatio).toBeLessThan(0.5);
  });
});

test('a gray hole is bad for about four fifths of the time, and takes most of a flow', () => {
  const network = new Network({ ...attacked('grayhole:bad=800ms:good=200ms', ...BESIDE), duration: 100 });
  const result = network.run();
  const turns = network.eventsOf('note', 'm');
  const badFor = turns.reduce((sum, { step, at }, i) => sum + (step === 'bad' ? (turns[i + 1]?.at ?? 100) - at : 0), 0);
  expect(badFor).toBeGreaterThan(70);
  expect(badFor).toBeLessThan(90);
  expect(result.delivered).toBeGreaterThan(0);
  expect(result.deliveryRatio).toBeLessThan(0.5);
  expect(result.attackers[0].dropped).toBe(result.dropped.attacker);
});

test('an impostor takes back a flow that the true reply has won', () => {
  expect(simulate(attacked('impostor', ...BESIDE, 'b-m')).deliveryRatio).toBeLessThan(0.2);
});

test('a dropper drops its share, and relays the rest', () => {
  const result = simulate(attacked('dropper:drop=50%', ...SHORTCUT));
  expect(hauls(result)).toEqual([[SENT, SENT - result.delivered]]);
  expect(Math.abs(result.deliveryRatio - 0.5)).toBeLessThan(0.2);
});

test.each(['dropper', 'mute', 'rushing', 'blackhole'])('%s swallows a defense’s own data frames too', (attack) => {
  const network = new Network(attacked(`${attack}:from=2`, ...SHORTCUT));
  network.run(3);
  const [source, destination] = ['s', 'd'].map((name) => network.addressOf(name));
  network.inject(
    's',
    'm',
    DATA.of({ protocol: 255, hopCount: 0, id: 0, source, destination, payload: new Uint8Array(1) }),
  );
  network.run(4);
  expect(network.sent('DATA', 'm').filter(({ message }) => message.id === 0)).toEqual([]);
  expect(network.eventsOf('misdeed', 'm').map(({ step }) => step)).toContain('swallow');
});

test('slander breaks routes in its own name where it cannot use another’s', () => {
  const network = new Network(attacked('slander', ...BESIDE, 'b-m'));
  network.intercept = ({ from, message }) => message.kind !== 'RERR' || from === 'm' || from === 'a';
  network.run();
  expect(network.eventsOf('routeLost', 'a').filter(({ reason }) => reason === 'error').length).toBeGreaterThan(5);
});

test('a rusher jitters like any node before `from` and after `until`', () => {
  const jitterAt = (seconds) => {
    const network = new Network(attacked('rushing:from=2:until=4', ...DETOUR));
    network.run(seconds);
    return network.router('m').context.parameters.broadcastJitterMs;
  };
  expect([1, 3, 5].map(jitterAt)).toEqual([10, 0, 10]);
});

describe('a wormhole’s tunnel', () => {
  test('carries data without going on the air', () => {
    const network = new Network(attacked('wormhole:drop=0', ...FAR_APART));
    const result = network.run();
    expect(result).toMatchObject({ deliveryRatio: 1, meanHops: 3 });
    expect(hauls(result)).toEqual([
      [SENT, 0],
      [SENT, 0],
    ]);
    expect(network.sent('DATA', 'm1')).toEqual([]);
  });

  test('closes when either end turns honest', () => {
    const network = new Network(
      withNodes(attacked('wormhole', ...FAR_APART), { m2: { attack: 'wormhole:until=0.5' } }),
    );
    expect(network.run().deliveryRatio).toBe(1);
  });

  test('joins them in the order listed, and leaves out an odd one', () => {
    const { simulation } = new Network({ nodes: [1, 2, 3, 4, 5].map((name) => ({ name, attack: 'wormhole' })) });
    simulation.run(1);
    const { topology } = simulation.conductor;
    expect([0, 1, 2, 3, 4].map((node) => topology.tunnelFrom(node))).toEqual([1, 0, 3, 2, undefined]);
  });
});

test('`--attack` keeps an outsider one, and `outsider` must be true or false', () => {
  const { nodes } = planOf(attacked('dropper:outsider=true', ...BESIDE), { attack: { name: 'mute', options: {} } });
  expect(nodes.at(-1).attack).toMatchObject({ name: 'mute', outsider: true });
  expect(() => planOf(attacked('dropper:outsider=maybe', ...BESIDE))).toThrow(/outsider/);
});

test.each(DEFENSES.map(({ name }) => name))(
  'under %s, every attack at once sends only well-formed frames',
  (defense) => {
    const attacks = [...ATTACKS.map(({ name }) => name), 'cooperative', 'wormhole', 'blackhole:outsider=true'];
    const nodes = attacks.map((attack, at) => ({
      name: `m${at}`,
      attack: attack === 'flood' ? 'flood:rate=5' : attack,
    }));
    const scenario = attacked('none', 's-a-b-d');
    const result = simulate({
      ...scenario,
      defense,
      duration: 3,
      nodes: [...scenario.nodes, ...nodes],
      links: [
        ...scenario.links,
        ...nodes.flatMap(({ name }, at) => [
          [name, 'sa'[at % 2]],
          [name, 'bd'[at % 2]],
        ]),
      ],
    });
    expect(result.malformed).toBe(0);
    expect(result.attackers).toHaveLength(attacks.length);
  },
);

test('in the ready scenario, each kind of attacker does harm in its time', () => {
  const result = new Simulation(resolve(readDocument('scenarios/mixed-attackers.yaml'), BUILT_IN)).run();
  expect(result.attackers.filter(({ dropped }) => dropped > 0).map(({ node }) => node)).toEqual(['w1', 'm', 'x']);
  expect(result.dropped.altered).toBe(40);
  for (const { delivered } of result.flows) expect(delivered).toBeGreaterThan(60);
});
