import { expect, test } from 'vitest';
import { isCargo, network, notes, pathsOf, TWO_WAYS, turn } from './network.js';

const FAST = { radio: { rate: '54Mbit', shared: false }, duration: 6 };
const flows = (rate) => [{ from: 's', to: 'd', rate, size: 1000, start: 1, stop: 4 }];

test('a flow too fast for a link with a short queue slows down, fills that link, and blames nobody', () => {
  const net = network(['s-a-b-d'], { ...FAST, flows: flows(1000) });
  // A token bucket of 500 frames a second, 20 deep.
  let [tokens, since] = [20, 0];
  turn(net, 'b', 0, (frame) => {
    if (!isCargo(frame)) return undefined;
    [tokens, since] = [Math.min(20, tokens + 500 * (frame.at - since)), frame.at];
    if (tokens < 1) return false;
    tokens--;
  });
  const { delivered } = net.run();
  expect(notes(net, 'audit')).toEqual([]);
  expect(delivered).toBeGreaterThan(0.8 * 1500);
});

test.each([1, 0.3, 0.1])('a fast flow still leaves a relay that drops %s of it, and loses nothing', (share) => {
  const net = network(TWO_WAYS, { ...FAST, flows: flows(150) });
  let count = 0;
  turn(net, 'm', 2.5, (frame) => (isCargo(frame) && (count++ % 10) / 10 < share ? false : undefined));
  expect(net.run()).toMatchObject({ deliveryRatio: 1, duplicates: 0 });
  expect(pathsOf(net, 'lane').at(-1)).toBe('s-x-y-z-d');
  expect(notes(net, 'lane').at(-1).at).toBeLessThan(4);
});

test('a source makes do with the only path, though it loses a fifth, and takes a better one when that appears', () => {
  const net = network(TWO_WAYS, {
    duration: 110,
    flows: [{ from: 's', to: 'd', rate: 10, stop: 105 }],
    events: [
      { at: 0, cut: ['z', 'd'] },
      { at: 60, restore: ['z', 'd'] },
    ],
  });
  let count = 0;
  turn(net, 'm', 0, (frame) => (isCargo(frame) && frame.from === 's' && ++count % 5 === 0 ? false : undefined));
  expect(net.run()).toMatchObject({ deliveryRatio: 1, duplicates: 0 });
  expect(notes(net, 'audit').length).toBeLessThan(10);
  expect(pathsOf(net, 'lane').at(-1)).toBe('s-x-y-z-d');
});
