import { describe, expect, test } from 'vitest';
import { traceText } from '../../../src/cli/ctl/ping-trace.ts';
import { pack, unpack } from '../../../src/core/wire/fields.ts';
import { DEFENSES } from '../../../src/defenses/list.ts';
import { TRACE } from '../../../src/runtime/layouts/payloads.ts';
import { LINK_DELAY_MS, LiveMesh } from '../../support/live-mesh.js';

const names = (mesh, { hops }) => hops.map(({ address }) => mesh.nameOf(address)).join('-');

/** Makes a node answer each probe with these words. */
function lie(mesh, name, words) {
  const { node } = mesh.nodes[name];
  node.applications.set(TRACE.type, ({ source, payload }) =>
    node.post(source, TRACE.type, pack(TRACE, { ...unpack(TRACE, payload), answer: true, ...words })),
  );
}

test.each(DEFENSES.map(({ name }) => name))('under %s, a trace gives each hop and its round trip', async (defense) => {
  const mesh = new LiveMesh(['a-b-c-d', 'b-x'], defense);
  await mesh.pass(2000);
  const trace = await mesh.trace('a', 'd');
  expect(trace).toMatchObject({ reached: true, end: 'destination', ownPath: defense === 'receipts' });
  expect(names(mesh, trace)).toBe('b-c-d');
  expect(trace.hops.map(({ passedOn }) => passedOn)).toEqual([true, true, false]);
  for (const [at, { rttMs }] of trace.hops.entries()) expect(rttMs).toBeCloseTo(2 * LINK_DELAY_MS * (at + 1));

  const toD = mesh.nodes.a.routes
    .rows()
    .filter(({ destination, valid }) => valid && destination === mesh.addressOf('d'));
  expect(toD).toMatchObject([{ nextHop: mesh.addressOf('b'), hops: 3 }]);
});

describe('a trace shows', () => {
  test.each([
    ['blackhole', ['a-b-c-e-d', 'b-m']],
    ['dropper', ['a-b-m-d']],
  ])('where a %s swallows the packets', async (attack, paths) => {
    const mesh = new LiveMesh(paths, 'none', { m: attack });
    const trace = await mesh.trace('a', 'd');
    expect(trace).toMatchObject({ reached: false, end: 'deadEnd' });
    expect(names(mesh, trace)).toBe('b-m');
    expect(traceText(trace)).toMatch(/passed nothing on.*\nThe packets end at .* black hole\.\n$/);
  });

  test('the way around a dropper under receipts', async () => {
    const mesh = new LiveMesh(['a-m-d', 'a-b-c-d'], 'receipts', { m: 'dropper' });
    const trace = await mesh.trace('a', 'd', 20_000);
    expect([trace.reached, names(mesh, trace)]).toEqual([true, 'b-c-d']);
  });

  test('a dropper that receipts cannot go around, and that the node blames it', async () => {
    const mesh = new LiveMesh(['a-b-m-d'], 'receipts', { m: 'dropper' });
    const trace = await mesh.trace('a', 'd');
    expect(trace.reached).toBe(false);
    expect(traceText(trace)).toMatch(/The packets end at 10\.77\.0\.3,/);
    expect(mesh.nodes.a.diagnostics.explain(mesh.addressOf('d'), 20_000).join('\n')).toMatch(/^avoids 10\.77\.0\.3: /m);
  });

  test.each([
    ['none', 'b', 'silent'],
    ['receipts', 'b-c-d', 'destination'],
  ])('a silent hop, under %s', async (defense, hops, end) => {
    const mesh = new LiveMesh(['a-b-c-d'], defense);
    mesh.nodes.b.node.applications.delete(TRACE.type);
    const trace = await mesh.trace('a', 'd');
    expect([names(mesh, trace), trace.end, trace.reached]).toEqual([hops, end, true]);
    expect(traceText(trace)).toMatch(/1 +10\.77\.0\.2 +no answer\n/);
  });

  test.each(['a', 'b', 'c'])('a loop back to %s', async (back) => {
    const mesh = new LiveMesh(['a-b-c-d'], 'none');
    lie(mesh, 'c', { used: true, nextHop: mesh.addressOf(back) });
    const trace = await mesh.trace('a', 'd');
    expect([names(mesh, trace), trace.end]).toEqual(['b-c', 'loop']);
    expect(traceText(trace)).toMatch(/A loop: 10\.77\.0\.3 sends the packets back to/);
  });

  test('no hop at an address that no node can have', async () => {
    const mesh = new LiveMesh(['a-b-c'], 'none');
    lie(mesh, 'b', { used: true, nextHop: 0xffffffff });
    expect(await mesh.trace('a', 'c')).toMatchObject({ end: 'deadEnd', hops: [{ nextHop: null, passedOn: false }] });
  });

  test('one hop to the node itself', async () => {
    const mesh = new LiveMesh(['a-b'], 'none');
    expect(await mesh.trace('a', 'a')).toMatchObject({ reached: true, hops: [{ rttMs: 0 }] });
  });

  test('no route where only an earlier packet had one, and the node says why', async () => {
    const mesh = new LiveMesh(['a-b-c'], 'none');
    await mesh.trace('a', 'c');
    mesh.loses = () => true;
    await mesh.pass(20_000);
    expect(await mesh.trace('a', 'c', 40_000)).toMatchObject({ reached: false, end: 'noRoute', hops: [] });
    expect(mesh.nodes.a.diagnostics.explain(mesh.addressOf('c'), 41_000)).toEqual([
      'hears no neighbour',
      'cannot find 10.77.0.3',
      'has dropped a packet for 10.77.0.3: there was no route',
    ]);
  });
});

test('a node names the black hole that it blocks, and a search that began earlier', async () => {
  const mesh = new LiveMesh(['a-m-d'], 'eaodv', { m: 'blackhole' });
  await mesh.trace('a', 'd');
  await mesh.trace('a', 'd');
  const causes = mesh.nodes.a.diagnostics.explain(mesh.addressOf('d'), 5100);
  expect(causes).toContain('blocks 10.77.0.2: it answered a fake request');
  expect(causes).toContain('is still searching for 10.77.0.3');
});
