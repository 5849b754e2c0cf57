import { describe, expect, test } from 'vitest';
import { Movement } from '../../../src/testbed/radio/movement.ts';
import { planFromFiles, planFromText, sample } from '../../support/imports.js';

/** Asks the medium whether the node is within a millimetre of a marker at each `[seconds, x, y]`. */
function expectPath(node, ...points) {
  for (const [seconds, x, y] of points) {
    const movement = new Movement([node, { at: [x, y] }]);
    movement.moveTo(seconds * 1000);
    expect(movement.near(1, 0.001), `at ${seconds} s, on ${JSON.stringify(node.track)}`).toEqual([0]);
  }
}

describe('in an ns-2 movement file', () => {
  const start = '$node_(0) set X_ 10\n$node_(0) set Y_ 20\n';
  const moved = (...orders) =>
    planFromText(start + orders.map(([at, order]) => `$ns_ at ${at} "$node_(0) ${order}"\n`).join('')).nodes[0];

  test('a new setdest, on whichever line, turns a node where it has got to', () => {
    // 5 s at 10 m/s along a 3-4-5 triangle reach (30, 40); the 60 m north at 20 m/s take 3 s.
    const { nodes } = planFromText(sample('walk.ns_movements'));
    expectPath(nodes[0], [10, 0, 0], [12, 12, 16], [15, 30, 40], [16.5, 30, 70], [18, 30, 100], [99, 30, 100]);
    expect(nodes[1]).toMatchObject({ name: '1', at: [100.5, 50] });
    expectPath(nodes[2], [35, 200, 0], [40, 200, 40]);
  });

  test('a speed of zero stops a node', () => {
    expectPath(moved([0, 'setdest 110 20 10'], [4, 'setdest 500 500 0']), [2, 30, 20], [4, 50, 20], [60, 50, 20]);
  });

  test('a timed X_ and Y_ are one jump, which ends the trip', () => {
    const node = moved([0, 'setdest 110 20 10'], [5, 'set X_ 300'], [5, 'set Y_ 400'], [8, 'setdest 300 0 100']);
    expectPath(node, [4.9, 59, 20], [5, 300, 400], [8, 300, 400], [9, 300, 300]);
  });

  test('of two orders at one time, the later line counts', () => {
    expectPath(moved([1, 'setdest 110 20 10'], [1, 'setdest 10 120 5']), [3, 10, 30]);
  });

  test('semicolons, comments and braces change nothing', () => {
    const text = '$node_(0) set X_ 10; $node_(0) set Y_ 20 ;# start\n$ns at 1 {$node_(0) setdest 10 50 3};\n';
    expect(planFromText(text).nodes).toEqual([moved([1, 'setdest 10 50 3'])]);
  });

  test('nodes keep their numbers, and one without a place starts at the origin, with a note', () => {
    const { nodes, notes } = planFromText(`$ns_ at 1 "$node_(12) setdest 3 4 1"\n${start}`);
    expect(nodes.map(({ name }) => name)).toEqual(['0', '12']);
    expectPath(nodes[1], [3.5, 1.5, 2]);
    expect(notes).toEqual([expect.stringMatching(/the first is 12/)]);
  });
});

test('a BonnMotion node goes straight from waypoint to waypoint, and stands before and after them', () => {
  const { nodes, durationMs } = planFromText(sample('walk.movements'));
  expectPath(nodes[0], [2.5, 25, 0], [15, 100, 0], [25, 100, 50], [50, 100, 200]);
  expectPath(nodes[1], [0, 50.5, 60], [10, 100.5, 110]);
  expectPath(nodes[2], [30, 7, 8]);
  expect(durationMs).toBe(40_000);
});

test('BonnMotion’s third dimension is left out', () => {
  expectPath(planFromText('#3D\n0 0 0 5 10 100 50 9\n').nodes[0], [5, 50, 25]);
});

test('an entry under `nodes` adds to a moving node, pins it, or is one more', () => {
  const { nodes } = planFromFiles({
    's.yaml': 'movement: m\nnodes: [{ name: 0, attack: blackhole }, { name: 2, at: [1, 2] }, { name: x, at: [3, 4] }]',
    m: sample('walk.ns_movements'),
  });
  expect(nodes).toMatchObject([{ attack: { name: 'blackhole' } }, { name: '1' }, { name: '2' }, { name: 'x' }]);
  expectPath(nodes[0], [15, 30, 40]);
  expectPath(nodes[2], [40, 1, 2]);
});
