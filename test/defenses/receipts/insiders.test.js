import { expect, test } from 'vitest';
import { attacked } from '../../support/attacks.js';
import { linked, Network } from '../../support/network.js';

const BYPASS = ['s-a-m-b-d', 'a-x-y-z-b'];
/** The attacker hears every node of the honest line, and so can make up a link between any two. */
const ALL_EARS = ['s-a-b-c-e-f-g-d', 's-m-d', 'a-m-g', 'b-m-f', 'c-m-e'];

function run(trick, paths) {
  const flows = [{ from: 's', to: 'd', rate: 4, size: 64, stop: 21 }];
  const network = new Network({
    ...attacked({ name: 'saboteur', trick }, ...paths),
    defense: 'receipts',
    flows,
    duration: 50,
  });
  const result = network.run();
  expect(network.eventsOf('misdeed').map(({ step }) => step)).toContain(trick);
  return { network, result };
}

test.each([
  ['stall', ['s-m-d', 's-a-b-c-e-d']],
  ['drain', BYPASS],
  ['trickle', BYPASS],
  ['delay', BYPASS],
])('%s, in the place where it is strongest, costs no packet and little time', (trick, paths) => {
  const { result } = run(trick, paths);
  expect(result).toMatchObject({ sent: 80, delivered: 80, duplicates: 0 });
  expect(result.delayMs.p50).toBeLessThan(1500);
});

test.each(['hide', 'usurp'])('the links that %s makes up fail their checks, and the honest line is found', (trick) => {
  const { network, result } = run(trick, ALL_EARS);
  expect(network.sent('LINK_CHECK').length).toBeGreaterThan(0);
  expect(result).toMatchObject({ sent: 80, delivered: 80, duplicates: 0 });
});

test('no link is checked where the first search succeeds', () => {
  const network = new Network({
    ...linked('s-a-b-d'),
    defense: 'receipts',
    flows: [{ from: 's', to: 'd' }],
    duration: 5,
  });
  expect(network.run().deliveryRatio).toBe(1);
  expect(network.sent('LINK_CHECK')).toEqual([]);
});

test('a request that an attack makes for one hop goes no further', () => {
  const network = new Network({
    ...attacked('cooperative', 's-a-b-d', 'a-m1', 'b-m2'),
    defense: 'receipts',
    duration: 5,
  });
  network.run();
  const calls = network.sent('RREQ').filter(({ message }) => message.originator === network.addressOf('m1'));
  expect(new Set(calls.map(({ from }) => from))).toEqual(new Set(['m1']));
});
