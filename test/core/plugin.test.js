import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../src/base/address.ts';
import { Codec } from '../../src/core/wire/codec.ts';
import { message, uint } from '../../src/core/wire/layout.ts';
import { A, B, Bench, C, D, data, relayBench, rrep, rreq, S, SELF, stranger } from '../support/bench.js';

const withHooks = (...plugins) => new Bench({ plugins });

/** A hook that holds whatever it gets for a while. */
const holding = (node, ms) => (value, next) => node.after(ms, () => next(value));

it('plug-ins see arrivals from the link inward, and departures from the application outward', () => {
  const calls = [];
  const tracing = (name) => () =>
    Object.fromEntries(
      ['receive', 'send', 'transmit'].map((hook) => [
        hook,
        (value, next) => {
          calls.push(`${name} ${hook}`);
          next(value);
        },
      ]),
    );
  withHooks(tracing('outer'), tracing('inner')).hear(B, rrep()).send();
  expect(calls).toEqual([
    'outer receive',
    'inner receive',
    'inner send',
    'outer send',
    'inner transmit',
    'outer transmit',
  ]);
});

it('what a plug-in sends while it is being made leaves at the first tick, through all plug-ins', () => {
  const seen = [];
  const watching = () => ({
    transmit(envelope, next) {
      seen.push(envelope.message.kind);
      next(envelope);
    },
  });
  const bench = withHooks(watching, (node) => {
    node.transmit(B, rrep());
    node.discover(D);
    return {};
  }).wait(0);
  expect(seen).toEqual(['RREP', 'RREQ']);
  expect(bench.frames.map(({ to }) => to)).toEqual([B, BROADCAST]);
});

describe('receive', () => {
  it('can keep a frame from the router', () => {
    expect(
      withHooks(() => ({ receive() {} }))
        .hear(B, rrep())
        .router.routes(0),
    ).toEqual([]);
  });

  it('can hold a reply, which ends the search when it is released', () => {
    const bench = withHooks((node) => ({ receive: holding(node, 100) }))
      .send()
      .hear(B, rrep())
      .wait(5000);
    expect(bench.sent('DATA')).toMatchObject([{ at: 100, to: B }]);
  });

  it('can release a reply at the moment when the search would fail', () => {
    const bench = withHooks((node) => ({ receive: holding(node, 21_520) }))
      .send()
      .hear(B, rrep())
      .wait(30_000);
    expect(bench.sent('DATA')).toMatchObject([{ at: 21_520 }]);
  });

  it('gets the plug-in’s own messages', () => {
    const PING = message(40, 'PING', 'A test', { count: uint(8, 'A count') });
    const echo = (node) => ({
      receive: ({ from, message }) => node.transmit(from, PING.of({ count: message.count + 1 })),
    });
    const bench = new Bench({ codec: new Codec([PING]), plugins: [echo] }).hear(A, PING.of({ count: 1 }));
    expect(bench.sent('PING')).toMatchObject([{ to: A, count: 2 }]);
  });
});

describe('transmit', () => {
  it('can change a frame', () => {
    const transmit = (envelope, next) => next({ ...envelope, message: { ...envelope.message, hopCount: 9 } });
    expect(
      withHooks(() => ({ transmit }))
        .send()
        .sent('RREQ'),
    ).toMatchObject([{ hopCount: 9 }]);
  });

  it('can hold a reply, whose wait for a RREP-ACK starts only when it leaves', () => {
    const bench = new Bench({ linkFeedback: false, plugins: [(node) => ({ transmit: holding(node, 200) })] });
    bench.hear(A, rreq({ destination: SELF })).wait(1000);
    expect(bench.events.filter(({ type }) => type !== 'route')).toMatchObject([
      { type: 'transmit', at: 200 },
      { type: 'oneWay', at: 250 },
    ]);
  });
});

it('overhear alone gets the unicasts of others, which make no route', () => {
  const heard = [];
  const bench = withHooks(() => ({ overhear: (envelope) => heard.push(envelope), receive: () => heard.push('mine') }));
  bench.hear(B, rrep(), C).hear(B, rrep(), BROADCAST);
  expect(heard).toMatchObject([{ from: B, to: C, message: { kind: 'RREP' } }, 'mine']);
  expect(bench.router.routes(0)).toEqual([]);
  expect([bench.router.overhears, new Bench().router.overhears]).toEqual([true, false]);
});

it('send can hold and change the node’s own packets, and never sees those that it relays', () => {
  const sealing = (node) => ({ send: (packet, next) => node.after(50, () => next({ ...packet, protocol: 9 })) });
  const bench = relayBench({ plugins: [sealing] })
    .send()
    .hear(A, data())
    .wait(100);
  expect(bench.sent('DATA')).toMatchObject([
    { source: S, at: 0, protocol: 0 },
    { source: SELF, at: 50, protocol: 9 },
  ]);
});

describe('judge', () => {
  const sceptic = () => ({ judge: ({ sequence }) => (sequence > 100 ? 'too good to be true' : undefined) });

  it('keeps a route out of the table, gives its reason, and leaves the search running', () => {
    const bench = withHooks(sceptic)
      .send()
      .hear(C, rrep({ destinationSequence: 999 }));
    expect(bench.eventsOf('refused')[0]).toMatchObject({ from: C, destination: D, reason: 'too good to be true' });
    expect(bench.hear(B, rrep()).sent('DATA')).toMatchObject([{ to: B }]);
  });

  // Upstream would hold a newer number than its next hop, which is how loops begin.
  it('stops a refused reply at a relay that has an older route', () => {
    const bench = relayBench({ plugins: [sceptic] }).hear(C, rrep({ originator: S, destinationSequence: 999 }));
    expect(bench.frames).toEqual([]);
  });

  it('stops a refused request at a relay that has an older way back', () => {
    const bench = relayBench({ plugins: [sceptic] }).hear(
      C,
      rreq({ id: 2, destination: stranger(1), originatorSequence: 999 }),
    );
    expect(bench.frames).toEqual([]);
  });

  it('stops a refused reply that is only shorter than the relay’s route', () => {
    const shunning = () => ({ judge: ({ nextHop }) => (nextHop === C ? 'shunned' : undefined) });
    expect(relayBench({ plugins: [shunning] }).hear(C, rrep({ originator: S, hopCount: 0 })).frames).toEqual([]);
  });
});

describe('ready', () => {
  const readyAt = (ms) => (node) => {
    node.after(ms, () => {});
    return { ready: () => node.now >= ms };
  };

  it('holds the node’s own packets while the search goes on, but not those of others', () => {
    const bench = relayBench({ plugins: [readyAt(1000)] })
      .send()
      .hear(A, data())
      .wait(2000);
    expect(bench.sent('RREQ').map(({ at }) => at)).toEqual([0, 560]);
    expect(bench.sent('DATA')).toMatchObject([
      { source: S, at: 0 },
      { source: SELF, at: 1000 },
    ]);
  });

  it('is asked again when a packet of the application changes the answer', () => {
    const second = () => {
      let count = 0;
      return { send: (packet, next) => next({ ...packet, protocol: ++count }), ready: () => count > 1 };
    };
    expect(withHooks(second).hear(B, rrep()).send(D, 2).sent('DATA')).toMatchObject([{ id: 1 }, { id: 2 }]);
  });

  it('does not make a relay disown a working route when its own search fails', () => {
    const bench = relayBench({ plugins: [() => ({ ready: () => false })] }).send();
    for (let id = 2; id < 30; id++) bench.hear(A, data({ id })).wait(1000);
    expect(bench.drops).toEqual([[1, 'noRoute']]);
    expect(bench.sent('RERR')).toEqual([]);
  });
});

it('observe gets each event of the node, in order', () => {
  const seen = [];
  const bench = withHooks(() => ({ observe: (event) => seen.push(event) }))
    .send()
    .hear(B, rrep());
  expect(seen.map(({ type }) => type)).toEqual([
    'queued',
    'transmit',
    'searching',
    'route',
    'route',
    'found',
    'transmit',
  ]);
  expect(bench.events).toMatchObject(seen);
});

describe('a broken link', () => {
  it('is no break if `failed` keeps the frame', () => {
    const failed =
      (node) =>
      ({ message }) =>
        node.transmit(C, message);
    const bench = relayBench({ plugins: [(node) => ({ failed: failed(node) })] });
    bench.hear(A, data()).fail();
    expect(bench.sent('DATA').map(({ to }) => to)).toEqual([B, C]);
    expect(bench.route()).toMatchObject({ valid: true, nextHop: B });
  });

  it('costs neither the route nor the packet if `linkBroke` reroutes', () => {
    const detour = { destination: D, nextHop: C, hops: 7, lifetimeMs: 1000 };
    const bench = relayBench({ plugins: [(node) => ({ linkBroke: () => node.reroute(detour) })] });
    bench.hear(A, data()).fail();
    expect(bench.sent('DATA').map(({ to }) => to)).toEqual([B, C]);
    expect(bench.route()).toMatchObject({ valid: true, nextHop: C, hops: 7, sequence: 5 });
  });

  it('can be declared with `sever`, which tells the precursors and the plug-ins', () => {
    const lost = [];
    const severing = (node) => {
      node.after(10, () => node.sever(B));
      return { linkBroke: (neighbor) => lost.push(neighbor) };
    };
    const bench = relayBench({ plugins: [severing] }).wait(10);
    expect(lost).toEqual([B]);
    expect(bench.route()).toMatchObject({ valid: false, sequence: 6 });
    expect(bench.sent('RERR')).toMatchObject([{ to: A }]);
  });
});

it('a plug-in can conclude a search, and take the packets that waited', () => {
  const bench = withHooks((node) => ({
    receive() {
      node.conclude(D);
      while (node.waiting(D) > 0) node.deliver(node.dequeue(D));
    },
  }));
  bench.send(D, 2).hear(B, rrep()).wait(40_000);
  expect(bench.delivered.map(({ id }) => id)).toEqual([1, 2]);
  expect(bench.eventsOf('found')).toHaveLength(1);
  expect(bench.sent('RREQ')).toHaveLength(1);
  expect(bench.drops).toEqual([]);
});

it('each plug-in is told when the node stops, and can still drop what it holds', () => {
  const keeper = (id) => (node) => ({ stop: () => node.drop(data({ id }), 'nodeDown') });
  const bench = withHooks(keeper(1), keeper(2));
  bench.router.stop(0);
  expect(bench.events).toMatchObject([1, 2].map((id) => ({ type: 'dropped', packet: { id }, reason: 'nodeDown' })));
});
