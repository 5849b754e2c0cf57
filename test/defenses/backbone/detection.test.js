import { describe, expect, test } from 'vitest';
import { extend } from '../../../src/core/wire/layout.ts';
import { isHello } from '../../../src/core/wire/messages.ts';
import { poolAddress } from '../../../src/defenses/backbone/addresses.ts';
import { BLOCK, ROLES, VERDICT } from '../../../src/defenses/backbone/messages.ts';
import { claimText, extendChain, signVerdict } from '../../../src/defenses/backbone/signatures.ts';
import { blackHoleLayouts, poisonedRelay } from '../../support/layouts.js';
import { linked, simulate, withNodes } from '../../support/network.js';
import { Backbone, clique } from './network.js';

const defense = 'backbone';

describe.each([
  ['with link feedback', {}],
  ['without, comparing unsigned', { radio: { linkFeedback: false }, aodv: { sequenceComparison: 'unsigned' } }],
])('%s', (_, settings) => {
  test.each(blackHoleLayouts())('it delivers past %s', (_, scenario) => {
    const result = simulate({ ...scenario, ...settings, defense, duration: 6 });
    expect(result.deliveryRatio).toBeGreaterThanOrEqual(0.95);
    expect(result.detection.falsePositives).toBe(0);
  });

  test.each(blackHoleLayouts({ from: 12 }))('it recovers from %s, that turns bad late', (_, scenario) => {
    const result = simulate({ ...scenario, ...settings, defense, duration: 22 });
    expect(result.sent - result.delivered).toBeLessThanOrEqual(35);
    expect(result.detection).toMatchObject({ truePositiveRate: 1, falsePositives: 0 });
  });
});

test('bait catches a black hole three hops from the seed, and not the relays that pass its reply on', () => {
  const network = new Backbone({ ...poisonedRelay('second', 'blackhole'), anchors: ['source'], flows: [] });
  expect(network.run(1).blocked).toMatchObject([{ node: 'm' }]);
  expect(network.blockersOf('m')).toEqual(['destination', 'first', 'second', 'source']);
  expect(network.eventsOf('blocked')[0]).toMatchObject({ node: 'source', reason: 'it answered bait' });
});

test('a node that joins later learns the blacklist', () => {
  const network = new Backbone(withNodes(linked('m-s-a-late'), { m: { attack: 'blackhole' }, late: { joins: 10 } }));
  network.run(14);
  expect(network.blockersOf('m')).toContain('late');
});

test('cooperative black holes that ignore bait fall one by one: first the one that drops', () => {
  const network = new Backbone({
    ...withNodes(linked(...clique('s', 'x', 'm1', 'm2'), 's-y-z-d'), {
      m1: { attack: 'cooperative' },
      m2: { attack: 'cooperative' },
      y: { battery: 0.5 },
    }),
    flows: [{ from: 'x', to: 'd', rate: 10 }],
    duration: 40,
  });
  network.intercept = ({ message }, receiver) =>
    !(receiver.startsWith('m') && message.kind === 'RREQ' && message.destination >= poolAddress(0, 0));
  const { blocked } = network.run();
  const hander = network.eventsOf('misdeed').find(({ step }) => step === 'handOver').node;
  expect(blocked).toMatchObject([{ attacker: true }, { node: hander }]);
  expect(blocked[1].at - blocked[0].at).toBeGreaterThan(1);
  expect(network.eventsOf('dropped').filter(({ at }) => at > blocked[1].at + 1)).toEqual([]);
  expect(network.eventsOf('delivered').length).toBeGreaterThan(100);
});

test('two weak members that see a dropper pass the threshold together, and one does not', () => {
  function run(...links) {
    const network = new Backbone({
      ...withNodes(linked('s-a', 'a-v-m-d', ...links), { m: { attack: 'dropper', battery: 0.1 } }),
      flows: [{ from: 'v', to: 'd', rate: 10, start: 30 }],
    });
    network.run(45);
    return network;
  }
  const alone = run();
  expect(alone.eventsOf('accused', 'v')).toMatchObject([{ trust: 0.5 }]);
  expect(alone.blockersOf('m')).toEqual([]);
  const together = run('a-c-m', 'c-v', 'c-far', 'v-near');
  expect(Math.max(...together.eventsOf('accused').map(({ trust }) => trust))).toBeCloseTo(Math.tanh(1), 2);
  expect(together.blockersOf('m')).toContain('s');
});

test('a relay that has lost its route, or a lossy link, is no ground for an accusation', () => {
  const network = new Backbone({
    ...withNodes(linked('s-a-b-c-d'), { d: { leaves: 25 } }),
    radio: { loss: 0.05 },
    flows: [{ from: 's', to: 'd', rate: 20, size: 64 }],
  });
  network.run(50);
  expect(network.eventsOf('dropped').length).toBeGreaterThan(0);
  expect(network.eventsOf('accused')).toEqual([]);
});

describe('a block that `x` sends to `a`', () => {
  const root = { cluster: 0, term: 0, links: [] };
  const employ = (network, by, chain, role) =>
    extendChain(network.keyOf(by), chain, { member: network.addressOf('x'), role: ROLES.indexOf(role), mtv: 255 });
  const asVice = (network) => {
    const link = { member: network.addressOf('a'), role: ROLES.indexOf('bbn'), mtv: 255 };
    return employ(network, 'a', extendChain(network.keyOf('s'), root, link), 'vbbn');
  };

  function blockers(chainOf, bittenOf = () => []) {
    const network = new Backbone(linked('s-a-victim', 'a-x'));
    network.run(2);
    const unsigned = { verdict: 0, suspect: network.addressOf('victim'), mtv: 0, bitten: bittenOf(network) };
    const verdict = signVerdict(network.keyOf('x'), { ...unsigned, chain: chainOf(network) });
    const hello = network.sent('RREP', 'x').find(({ message }) => isHello(message)).message;
    network.inject('x', 'a', extend(extend(hello, VERDICT.of(verdict)), BLOCK.of({ accusations: [verdict, verdict] })));
    network.run(5);
    return network.blockersOf('victim');
  }

  test('is obeyed if the seed employed it as a BBN', () => {
    expect(blockers((network) => employ(network, 's', root, 'bbn'))).toEqual(['a', 's', 'x']);
  });

  test.each([
    ['it poses as the seed', () => root],
    ['it employed itself', (network) => employ(network, 'x', root, 'bbn')],
    ['it is a weak member that accuses twice', asVice],
    [
      'it shows a claim to a real node as bait',
      asVice,
      (network) => {
        const restricted = network.addressOf('a');
        return [{ restricted, signature: network.keyOf('victim').sign(claimText(restricted)) }];
      },
    ],
  ])('is ignored if %s', (_, chainOf, bittenOf) => {
    expect(blockers(chainOf, bittenOf)).toEqual([]);
  });
});
