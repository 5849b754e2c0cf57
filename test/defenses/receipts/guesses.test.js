import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LinkCache } from '../../../src/defenses/receipts/link-cache.ts';
import { Weights } from '../../../src/defenses/receipts/path-weights.ts';
import { attacked } from '../../support/attacks.js';
import { Network } from '../../support/network.js';
import { propertySettings } from '../../support/random-networks.js';
import { ALL_ONCE, FLOW, network, pathsOf } from './network.js';

const NO_BLAME = new Weights({ nodes: [], links: [] });
const cacheOf = (clock, ...paths) => {
  const cache = new LinkCache(clock, (node) => node < 100);
  for (const path of paths) cache.learn(path);
  return cache;
};

/** s finds d by a. Only later does the way by x and y appear, and s hears of it from a request that d makes for e. */
const overheard = (more) =>
  network(['s-a-d', 's-x-y-d', 's-e'], {
    flows: [FLOW, { from: 'd', to: 'e', start: 3.5, stop: 3.6 }],
    events: [
      { at: 0, cut: ['y', 'd'] },
      { at: 3, restore: ['y', 'd'] },
      { at: 4.5, cut: ['a', 'd'] },
    ],
    ...more,
  });
const searchesAfter = (net, second) => net.eventsOf('searching', 's').filter(({ at }) => at > second).length;

test('after a break, a source takes a way that it has heard of, without a flood', () => {
  const net = overheard();
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(pathsOf(net, 'lane').at(-1)).toBe('s-x-y-d');
  expect(searchesAfter(net, 4.5)).toBe(0);
});

test.each([
  ['without `resend`', { defense: 'receipts:resend=false' }],
  ['without link feedback', { radio: { linkFeedback: false } }],
])('%s, it floods', (_, more) => {
  const net = overheard(more);
  net.run();
  expect(pathsOf(net, 'lane').at(-1)).toBe('s-x-y-d');
  expect(searchesAfter(net, 4.5)).toBeGreaterThan(0);
});

test('rumours draw guesses, but blame no honest link and put off the flood by less than a second', () => {
  const net = new Network({
    ...attacked({ name: 'saboteur', trick: 'rumour' }, 's-a-b-d', 's-w-x-y-z-d', 's-m-e-f'),
    defense: 'receipts',
    // The request of e brings s the certificate of m, and its rumours.
    flows: [FLOW, { from: 'e', to: 'f', start: 2.05, stop: 2.1 }],
    // The long way appears too late to be a spare of the first search.
    events: [
      { at: 0, cut: ['z', 'd'] },
      { at: 3, restore: ['z', 'd'] },
      { at: 4, cut: ['b', 'd'] },
    ],
    duration: 12,
  });
  const result = net.run();
  expect(result).toMatchObject(ALL_ONCE);
  expect(pathsOf(net, 'lane')).toContain('s-m-d');
  expect([...pathsOf(net, 'blame'), ...pathsOf(net, 'break')]).toEqual(['b-d']);
  expect(net.eventsOf('searching', 's').find(({ at }) => at > 4).at).toBeLessThan(5);
});

test('a guess goes around the blamed, the uncertified and the stale', () => {
  const clock = { now: 0 };
  const cache = cacheOf(clock, [1, 2, 9], [1, 3, 4, 9], [1, 100, 9]);
  expect(cache.guess(1, 9, NO_BLAME)).toEqual([1, 2, 9]);
  expect(cache.guess(1, 9, new Weights({ nodes: [{ node: 2, blame: 8 }], links: [] }))).toEqual([1, 3, 4, 9]);
  clock.now = 5000;
  cache.learn([9, 4, 3, 1]);
  expect(cache.guess(1, 9, NO_BLAME)).toEqual([1, 3, 4, 9]);
  clock.now = 60_000;
  expect(cache.guess(1, 9, NO_BLAME)).toBeUndefined();
});

test('whatever trails say, a guess joins its two ends by links that they named, and repeats no node', () => {
  const trails = fc.array(fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 8 }), { maxLength: 6 });
  const property = fc.property(trails, (paths) => {
    const named = [[1, 5, 6, 7, 9], ...paths];
    const path = cacheOf({ now: 0 }, ...named).guess(1, 9, NO_BLAME);
    const links = named.flatMap((one) => [one.join(), one.toReversed().join()]).join(';');
    expect([path[0], path.at(-1), new Set(path).size]).toEqual([1, 9, path.length]);
    expect(path.length).toBeLessThanOrEqual(5);
    for (let at = 1; at < path.length; at++) expect(links).toContain(`${path[at - 1]},${path[at]}`);
  });
  fc.assert(property, propertySettings(100));
});

test('the link cache keeps a bounded number of links, and makes a bounded number of guesses a second', () => {
  const cache = cacheOf({ now: 0 }, [1, 2], [1, 3]);
  cache.learn(Array.from({ length: 2048 }, (_, at) => 1000 + at));
  expect(cache.guess(1, 2, NO_BLAME)).toBeUndefined();
  expect(Array.from({ length: 200 }, () => cache.guess(1, 3, NO_BLAME)).filter(Boolean)).toHaveLength(49);
});
