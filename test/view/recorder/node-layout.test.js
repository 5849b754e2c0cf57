import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layoutOf, spotBeside } from '../../../src/view/recorder/node-layout.ts';
import { linked, planOf } from '../../support/network.js';

const pointsOf = (scenario) => layoutOf(planOf(scenario)).tracks.map(([[, x, y]]) => [x, y]);
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

test('a chain lies level, from left to right', () => {
  const points = pointsOf(linked('a-b-c-d-e'));
  expect(points.map(([x]) => x)).toEqual(points.map(([x]) => x).toSorted((a, b) => a - b));
  for (const [, y] of points) expect(Math.abs(y)).toBeLessThan(0.2);
});

test('whatever the links, every node has a place of its own', () => {
  const graphs = fc
    .integer({ min: 1, max: 14 })
    .chain((count) =>
      fc.tuple(fc.constant(count), fc.array(fc.tuple(fc.nat(count - 1), fc.nat(count - 1)), { maxLength: 30 })),
    );
  fc.assert(
    fc.property(graphs, ([count, pairs]) => {
      const links = [
        ...new Map(
          pairs.filter(([a, b]) => a < b).map((pair) => [String(pair), pair.map((node) => `n${node}`)]),
        ).values(),
      ];
      const points = pointsOf({ nodes: Array.from({ length: count }, (_, node) => `n${node}`), links });
      expect(points.flat().every(Number.isFinite)).toBe(true);
      for (const [node, point] of points.entries())
        for (const other of points.slice(0, node)) expect(apart(point, other)).toBeGreaterThan(0.15);
    }),
    { seed: 1 },
  );
});

test('a newcomer is put within range of its neighbours, on their free side', () => {
  const [a, e, b, f] = [
    [0, 200],
    [0, 0],
    [200, 200],
    [200, 0],
  ];
  const spot = spotBeside([a, e], [a, e, b, f], 250);
  expect(spot[0]).toBeLessThan(-100);
  expect(Math.max(apart(spot, a), apart(spot, e))).toBeLessThan(250);
});
