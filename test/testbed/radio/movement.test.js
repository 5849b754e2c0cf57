import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Movement } from '../../../src/testbed/radio/movement.ts';
import { Simulation } from '../../../src/testbed/sim/simulation.ts';
import { planOf } from '../../support/network.js';
import { propertySettings } from '../../support/random-networks.js';

const moving = (...track) => ({ at: track[0].slice(1), track });

test('a node moves steadily between waypoints, jumps at a doubled time, and rests at the last', () => {
  const movement = new Movement([{ at: [0, 0] }, moving([1000, 100, 0], [3000, 300, 0], [3000, 0, 40], [5000, 0, 30])]);
  for (const [atMs, metres] of [
    [500, 100],
    [1500, 150],
    [2999, 299.9],
    [3000, 40],
    [4000, 35],
    [9000, 30],
  ]) {
    movement.moveTo(atMs);
    expect([movement.near(0, metres - 0.01), movement.near(0, metres + 0.01)]).toEqual([[], [1]]);
  }
});

test('those near a node are exactly those within the distance', () => {
  const place = fc.tuple(fc.integer({ min: 0, max: 30 }), fc.integer({ min: 0, max: 30 }));
  const property = fc.property(fc.array(place, { minLength: 1, maxLength: 30 }), (places) => {
    const [x, y] = places[0];
    const within = [...places.keys()].filter(
      (at) => at > 0 && (places[at][0] - x) ** 2 + (places[at][1] - y) ** 2 <= 100,
    );
    const movement = new Movement(places.map((at) => ({ at })));
    expect(movement.near(0, 10).sort((a, b) => a - b)).toEqual(within);
  });
  fc.assert(property, propertySettings(200));
});

test('delivery and its ceiling end when the destination leaves range', () => {
  const plan = planOf({
    duration: 21,
    nodes: ['a', 'b'].map((name) => ({ name, at: [0, 0] })),
    flows: [{ from: 'a', to: 'b', rate: 10, start: 0, stop: 20 }],
  });
  const nodes = plan.nodes.with(1, { ...plan.nodes[1], ...moving([0, 0, 0], [20_000, 1000, 0]) });
  expect(new Simulation({ ...plan, nodes }).run()).toMatchObject({ sent: 200, delivered: 51, ceiling: 0.255 });
});
