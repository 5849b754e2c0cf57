import { describe, expect, it } from 'vitest';
import { B, Bench, D, rrep, SELF, stranger } from '../../support/bench.js';
import { linked, Network } from '../../support/network.js';

const searchOf = (bench) => bench.sent('RREQ').map(({ at, ttl }) => [at, ttl]);

describe('a search', () => {
  it('crosses a chain of twelve nodes with rings of 1, 3, 5, 7 and then 35 hops', () => {
    const network = new Network({ ...linked('a-b-c-d-e-f-g-h-i-j-k-l'), duration: 8, flows: [{ from: 'a', to: 'l' }] });
    const result = network.run();
    const reach = [1, 2, 3, 4, 5].map((id) => network.sent('RREQ').filter(({ message }) => message.id === id).length);
    expect(network.sent('RREQ', 'a').map(({ ttl }) => ttl)).toEqual([1, 3, 5, 7, 35]);
    expect(reach).toEqual([1, 3, 5, 7, 11]);
    expect(result).toMatchObject({ deliveryRatio: 1, meanHops: 11 });
  });

  it('waits RING_TRAVERSAL_TIME for each ring, backs off between retries, and then gives up', () => {
    const bench = new Bench().send().wait(60_000);
    expect(bench.sent('RREQ').map(({ ttl }) => ttl)).toEqual([1, 3, 5, 7, 35, 35, 35]);
    expect(bench.sent('RREQ').map(({ at }) => at)).toEqual([0, 240, 640, 1200, 1920, 4720, 10_320]);
    expect(bench.eventsOf('unreachable')).toMatchObject([{ destination: D, at: 21_520 }]);
    expect(bench.drops).toEqual([[1, 'noRoute']]);
  });

  it('gives each request a new id and a new number', () => {
    const requests = new Bench().send().wait(700).sent('RREQ');
    expect(requests).toMatchObject([1, 2, 3].map((n) => ({ id: n, originatorSequence: n, unknownSequence: true })));
  });

  it('starts from the hop count and the number of a broken route', () => {
    const bench = new Bench().hear(B, rrep()).cut(B).send();
    expect(bench.sent('RREQ')).toMatchObject([{ ttl: 5, unknownSequence: false, destinationSequence: 6 }]);
  });

  it('sets the G and D flags as configured', () => {
    const flags = (aodv) => new Bench({ aodv }).send().sent('RREQ');
    expect(flags({})).toMatchObject([{ gratuitous: true, destinationOnly: false }]);
    expect(flags({ gratuitous: false, destinationOnly: true })).toMatchObject([
      { gratuitous: false, destinationOnly: true },
    ]);
  });

  it('serves all the packets for its destination, and ends with the reply', () => {
    const bench = new Bench().send(D, 3).wait(100).hear(B, rrep()).wait(60_000);
    expect(searchOf(bench)).toEqual([[0, 1]]);
    expect(bench.eventsOf('found')).toMatchObject([{ destination: D, afterMs: 100, repair: false }]);
    expect(bench.sent('DATA')).toMatchObject([1, 2, 3].map((id) => ({ id, to: B })));
  });

  it('ends with the destination’s own RREQ: eight waiting packets arrive once and in order', () => {
    const network = new Network({
      ...linked('a-b-c'),
      duration: 6,
      flows: [
        { from: 'a', to: 'c', rate: 10, start: 1, stop: 1.75 },
        { from: 'c', to: 'a', rate: 1, start: 2, stop: 2.5 },
      ],
    });
    network.intercept = ({ message }) => !(message.kind === 'RREQ' && message.originator === network.addressOf('a'));
    network.run();
    expect(network.eventsOf('queued', 'a')).toHaveLength(8);
    expect(network.sent('RREP').filter(({ to }) => to === 'a')).toEqual([]);
    expect(network.eventsOf('delivered', 'c').map(({ packet }) => packet.id)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });
});

it('at most RREQ_RATELIMIT requests leave in any second, and every search still gets all its turns', () => {
  const bench = new Bench();
  for (let n = 0; n < 25; n++) bench.send(stranger(n));
  const times = bench
    .wait(120_000)
    .sent('RREQ')
    .map(({ at }) => at);
  expect(times).toHaveLength(25 * 7);
  expect(Math.min(...times.slice(10).map((at, index) => at - times[index]))).toBe(1000);
});

it('a packet for the node itself is delivered without a search', () => {
  const bench = new Bench().send(SELF);
  expect(bench.delivered).toMatchObject([{ id: 1 }]);
  expect(bench.frames).toEqual([]);
});

it('seeks a far destination again within its old distance, before the whole network', () => {
  const names = [...'abcdefghijk'];
  const network = new Network({
    ...linked(names.join('-')),
    duration: 20,
    flows: [1, 15].map((start) => ({ from: 'a', to: 'k', rate: 1, start, stop: start + 0.5 })),
  });
  network.run();
  expect(network.eventsOf('searching', 'a').map(({ hopLimit }) => hopLimit)).toEqual([1, 3, 5, 7, 35, 12]);
});
