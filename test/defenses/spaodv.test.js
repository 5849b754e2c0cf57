import { describe, expect, test } from 'vitest';
import { VERIFY } from '../../src/defenses/spaodv/messages.ts';
import { blackHoleLayouts, poisonedRelay } from '../support/layouts.js';
import { linked, Network, simulate, withNodes } from '../support/network.js';
import { BUILT_IN } from '../support/registry.js';

const defense = 'spaodv';
const flows = [{ from: 'a', to: 'd', rate: 10 }];

describe.each([
  ['with link feedback', {}],
  ['with HELLOs', { radio: { linkFeedback: false } }],
  ['comparing unsigned', { aodv: { sequenceComparison: 'unsigned' } }],
])('%s', (_, settings) => {
  test.each([...blackHoleLayouts(), ...blackHoleLayouts({ from: 10 }).map(([title, s]) => [`${title}, late`, s])])(
    'delivers past %s',
    (_, scenario) => {
      const result = simulate({ ...scenario, ...settings, defense });
      expect(result.deliveryRatio).toBeGreaterThanOrEqual(0.98);
      expect(result.dropped.attacker).toBe(0);
    },
  );
});

test('no data leaves before the VERIFY is back', () => {
  const network = new Network({ ...linked('a-b-c-d'), flows, defense });
  network.run(3);
  expect(network.sent('VERIFY').map(({ from }) => from)).toEqual(['d', 'c', 'b']);
  expect(network.sent('DATA')[0].at).toBeGreaterThan(network.sent('VERIFY', 'b')[0].at);
});

test('each reply is checked along its own path, with its own nonce', () => {
  const network = new Network({ ...linked('a-b-d', 'a-c-d'), radio: { shared: false }, flows, defense });
  network.run(3);
  const checks = network.sent('CHECKVERIFY', 'a');
  expect(
    network
      .sent('RREP', 'd')
      .map(({ to }) => to)
      .sort(),
  ).toEqual(['b', 'c']);
  expect(checks.map(({ to }) => to).sort()).toEqual(['b', 'c']);
  expect(checks[0].message.nonce).not.toEqual(checks[1].message.nonce);
});

test('a forged number enters no table and no later request', () => {
  const network = new Network({
    ...poisonedRelay('first', 'blackhole'),
    defense,
    events: [{ at: 5, restart: 'second' }],
  });
  network.run();
  expect(network.sent('RREP', 'm').length).toBeGreaterThan(0);
  const numbers = [
    ...network.sent('RREQ').map(({ message }) => message.destinationSequence),
    ...network
      .eventsOf('route')
      .filter(({ node }) => node !== 'm')
      .map(({ sequence = 0 }) => sequence),
  ];
  expect(Math.max(...numbers)).toBeLessThan(100);
});

test('the search goes on when only a black hole answers the first rings', () => {
  const scenario = withNodes(linked('a-b-c-e-f-d', 'a-m'), { m: { attack: 'blackhole' } });
  const network = new Network({ ...scenario, flows, defense });
  expect(network.run().deliveryRatio).toBe(1);
  expect(network.eventsOf('searching', 'a').map(({ hopLimit }) => hopLimit)).toEqual([1, 3, 5]);
});

test('a relay’s reply is checked all the way to the destination', () => {
  const both = [
    { from: 'b', to: 'd' },
    { from: 'a', to: 'd', start: 3 },
  ];
  const network = new Network({ ...linked('a-b-c-d'), flows: both, defense, duration: 6 });
  expect(network.run().deliveryRatio).toBe(1);
  const late = (kind) =>
    network
      .sent(kind)
      .filter(({ at }) => at >= 3)
      .map(({ from }) => from);
  expect(late('RREQ')).toEqual(['a']);
  expect(late('CHECKVERIFY')).toEqual(['a', 'b', 'c']);
});

test('a VERIFY that answers no check makes no route', () => {
  const network = new Network({ ...linked('a-b-c-d', 'b-m'), flows, defense });
  network.run(3);
  const [{ message }] = network.sent('VERIFY', 'c');
  network.inject('m', 'b', VERIFY.of({ ...message, hopCount: 0, destinationSequence: 1000 }));
  expect(network.route('b', 'd').nextHop).toBe('c');
  expect(network.eventsOf('refused', 'b').at(-1).reason).toMatch(/answers no check/);
});

test('a lost VERIFY costs one more ring, and no packet', () => {
  const network = new Network({ ...linked('a-b-c-d'), flows, defense });
  let lost = 0;
  network.intercept = ({ message }, receiver) => !(message.kind === 'VERIFY' && receiver === 'a' && lost++ === 0);
  expect(network.run().deliveryRatio).toBe(1);
  expect(network.eventsOf('searching', 'a').map(({ hopLimit }) => hopLimit)).toEqual([1, 3, 5]);
});

test('a local repair is checked too', () => {
  const scenario = withNodes(linked('a-b-c-d', 'b-e-f-d', 'b-m'), { m: { attack: 'blackhole' } });
  const network = new Network({
    ...scenario,
    flows,
    defense,
    aodv: { localRepair: true },
    events: [{ at: 5, cut: ['b', 'c'] }],
  });
  expect(network.run().deliveryRatio).toBe(1);
  expect(network.eventsOf('found', 'b')).toMatchObject([{ repair: true }]);
});

test('nothing is sent where the only way leads through a black hole', () => {
  const result = simulate({ ...withNodes(linked('a-m-d'), { m: { attack: 'blackhole' } }), flows, defense });
  expect(result).toMatchObject({ delivered: 0, ceiling: 0, dropped: { attacker: 0 } });
});

test.each(['source', 'first'])('an impostor beside %s makes its own VERIFY, unless it must be signed', (heard) => {
  const scenario = poisonedRelay(heard, 'impostor');
  expect(simulate({ ...scenario, defense }).deliveryRatio).toBeLessThan(0.05);
  expect(simulate({ ...scenario, defense: 'spaodv:signed=true' }).deliveryRatio).toBe(1);
});

describe('signed', () => {
  const defense = 'spaodv:signed=true';

  test('needs identities only when it is set', () => {
    const needs = (options) => BUILT_IN.needsIdentity({ name: 'spaodv', options });
    expect([{}, { signed: 'false' }, { signed: 'true' }].map(needs)).toEqual([false, false, true]);
  });

  test.each([
    ['no signature', () => ({ extensions: [] }), /not signed/],
    ['another number', () => ({ destinationSequence: 1000 }), /signature is wrong/],
    ['the signature of an earlier one', (first) => ({ extensions: first.extensions }), /signature is wrong/],
  ])('the first relay refuses a VERIFY with %s', (_, change, reason) => {
    const network = new Network({ ...linked('a-b-c-d'), flows, defense });
    network.intercept = ({ message }) => {
      const [first, second] = network.sent('VERIFY', 'd');
      return !VERIFY.is(message) || (!!second && { ...message, ...change(first.message) });
    };
    expect(network.run(5).delivered).toBe(0);
    expect(network.eventsOf('refused', 'c').at(-1).reason).toMatch(reason);
  });

  test('does not stop an impostor that can reach the destination, even by a longer way', () => {
    const scenario = withNodes(linked('a-b-d', 'a-m-c-d'), { m: { attack: 'impostor' } });
    expect(simulate({ ...scenario, flows, defense }).deliveryRatio).toBeLessThan(0.05);
  });

  test('does not stop a RREQ that is forged in the destination’s name', () => {
    const network = new Network({ ...linked('a-b-c-d', 'b-m'), flows, defense });
    network.run(3);
    const [{ message }] = network.sent('RREQ', 'a');
    network.inject('m', 'b', { ...message, originator: network.addressOf('d'), originatorSequence: 1000 });
    expect(network.route('b', 'd').nextHop).toBe('m');
  });
});
