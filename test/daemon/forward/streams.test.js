import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_WINDOW, OPEN_TIMEOUT_MS, SILENCE_TIMEOUT_MS, WINDOW_BYTES } from '../../../daemon/forward/stream.ts';
import { MAX_STREAMS, MAX_STREAMS_PER_PEER, REFUSALS_PER_SECOND } from '../../../daemon/forward/streams.ts';
import { seededRandom } from '../../../src/base/random.ts';
import { pack } from '../../../src/core/wire/fields.ts';
import { STREAM_ACK, STREAM_DATA, STREAM_LAYOUTS, STREAM_OPEN } from '../../../src/runtime/layouts/forward.ts';
import { propertySettings } from '../../support/random-networks.js';
import { A, B, Pair, PORT } from '../../support/streams.js';

const noise = (length, label = 0) => seededRandom(1, label).bytes(length);
const between = (min, max) => fc.noBias(fc.integer({ min, max }));
const percent = (max) => between(0, max).map((n) => n / 100);
const segmentsOf = (pair) => pair.sent.filter(({ protocol }) => protocol === STREAM_DATA.type).length;
const tell = (pair, layout, values, source = A) =>
  pair.nodes.get(B).receive({ source, protocol: layout.type, payload: pack(layout, values) }, pair.now);

/** A pair with one open stream. */
function connected(options) {
  const pair = new Pair(options);
  const client = pair.open();
  pair.run(1000, () => client.stream.state === 'open');
  return { pair, client, server: pair.served[0] };
}

test('streams arrive whole and in order both ways, and then are gone, whatever the mesh does', () => {
  const mesh = fc.record({
    seed: fc.nat(),
    loss: percent(25),
    repeats: percent(30),
    delayMs: between(0, 100),
    jitterMs: fc.oneof(fc.constant(0), between(0, 400)),
    segmentBytes: fc.constantFrom(64, 1300, 60_000),
    // Both the numbers and the stamps wrap.
    firstToken: between(2 ** 32 - 100, 2 ** 32 - 1),
    startAt: between(4_293_000, 4_294_967),
  });
  const sizes = fc.array(fc.tuple(fc.nat(40_000), fc.nat(40_000), between(1, 9000)), { minLength: 1, maxLength: 4 });
  const property = fc.property(mesh, sizes, (options, streams) => {
    const pair = new Pair(options);
    const clients = streams.map(() => pair.open());
    pair.options.serve = (server) => {
      const at = clients.findIndex(({ stream }) => stream.parameters.token === server.stream.peerToken);
      server.stream.accept();
      server.send(noise(streams[at][1], `down ${at}`));
    };
    for (const [at, [up, , chunkBytes]] of streams.entries()) clients[at].send(noise(up, `up ${at}`), { chunkBytes });
    pair.finish();
    expect(pair.streamCount).toBe(0);
    for (const [at, client] of clients.entries()) {
      const server = pair.served.find(({ stream }) => stream.parameters.token === client.stream.peerToken);
      expect([client.failure, server.failure, client.hasEnded, server.hasEnded]).toEqual([
        undefined,
        undefined,
        true,
        true,
      ]);
      expect(server.received.equals(noise(streams[at][0], `up ${at}`))).toBe(true);
      expect(client.received.equals(noise(streams[at][1], `down ${at}`))).toBe(true);
    }
  });
  fc.assert(property, propertySettings(100));
});

describe('a stream', () => {
  test('stays open one way after the other has ended', () => {
    const { pair, client, server } = connected();
    client.send(Buffer.from('question'));
    pair.run(600_000);
    expect([`${server.received}`, server.hasEnded, client.hasEnded]).toEqual(['question', true, false]);
    server.send(Buffer.from('answer'));
    pair.finish();
    expect([`${client.received}`, client.hasEnded, client.failure]).toEqual(['answer', true, undefined]);
  });

  test('ends well though its last acknowledgement is lost', () => {
    const { pair, client, server } = connected();
    server.send(Buffer.from('bye'));
    pair.run(1000);
    pair.drops = ({ source }) => source === B;
    client.send(Buffer.from('bye'));
    pair.run(1000);
    expect(pair.nodes.get(B).all).toEqual([]);
    pair.drops = () => false;
    pair.finish();
    expect([client.stream.state, client.failure]).toEqual(['done', undefined]);
  });

  test('holds its writer back while the reader stalls, and goes on though the news of room is lost', () => {
    const { pair, client, server } = connected();
    server.isStalled = true;
    client.send(noise(1_000_000));
    pair.run(600_000);
    expect(server.received.length).toBe(MAX_WINDOW * 1000);
    expect(client.unsent.length).toBeGreaterThan(800_000);
    pair.drops = () => true;
    server.read();
    pair.run(1);
    pair.drops = () => false;
    expect(pair.run(60_000, () => server.hasEnded)).toBeLessThan(5000);
    expect(server.received.equals(noise(1_000_000))).toBe(true);
  });

  test('is reset by an abort, though the first reset is lost', () => {
    const { pair, client, server } = connected();
    pair.drops = () => true;
    server.stream.abort('aborted');
    pair.run(100);
    pair.drops = () => false;
    client.send(noise(10));
    pair.run(100);
    expect([client.failure, client.hasEnded, pair.streamCount]).toEqual(['aborted', false, 0]);
  });

  test.for([A, B])('that is idle learns within 16 s that the other end has restarted (%i)', (restarted) => {
    const { pair, client, server } = connected();
    pair.start(restarted);
    pair.run(16_000);
    expect((restarted === A ? server : client).failure).toBe('unknown');
  });

  test('outlives a cut of 100 s, but not a longer one', () => {
    const { pair, client, server } = connected();
    pair.drops = () => true;
    client.send(noise(50_000), { ends: false });
    pair.run(100_000);
    pair.drops = () => false;
    pair.run(5000);
    expect(server.received.length).toBe(50_000);
    pair.drops = () => true;
    pair.run(SILENCE_TIMEOUT_MS);
    expect([client.failure, server.failure, pair.streamCount]).toEqual(['silent', 'silent', 0]);
  });

  test('is not served twice when all its packets come again', () => {
    const { pair, client, server } = connected();
    client.send(Buffer.from('pay'));
    server.send(Buffer.from('paid'));
    pair.finish();
    pair.start(B);
    for (const packet of [...pair.sent]) pair.carry(packet);
    pair.run(1000);
    expect(pair.served.map(({ received }) => `${received}`)).toEqual(['pay', '']);
    expect(pair.streamCount).toBe(0);
  });

  test('that cannot open says why', () => {
    const pair = new Pair({ serve: ({ stream }) => stream.abort('refused') });
    const programs = [pair.open(23), pair.open(), pair.open(PORT, A, B + 1), pair.open(PORT, A, B + 2)];
    pair.nodes.get(A).unreachable(B + 1);
    pair.run(20);
    expect(programs.map(({ failure }) => failure)).toEqual(['notExposed', 'refused', 'unreachable', undefined]);
    pair.run(OPEN_TIMEOUT_MS);
    expect([programs[3].failure, pair.streamCount]).toEqual(['silent', 0]);
  });
});

describe('the sender', () => {
  test('fills a bottleneck, and repeats little', () => {
    const { pair, client, server } = connected({ packetMs: 1, queue: 20 });
    client.send(noise(3_000_000));
    expect(pair.run(60_000, () => server.hasEnded)).toBeLessThan(3000 * 1.15);
    expect(segmentsOf(pair)).toBeLessThan(3000 * 1.05);
  });

  test('does not take reordering for loss', () => {
    const { pair, client, server } = connected({ jitterMs: 20 });
    client.send(noise(3_000_000));
    expect(pair.run(60_000, () => server.hasEnded)).toBeLessThan(5000);
    expect(segmentsOf(pair)).toBeLessThan(3000 * 1.02);
  });

  test('keeps all its streams within the router’s queue while the mesh pauses, and repeats only probes', () => {
    const pair = new Pair();
    const clients = [1, 2, 3, 4].map(() => pair.open());
    for (const client of clients) client.send(noise(1_000_000));
    pair.run(300);
    pair.heldUntil = pair.now + 2000;
    pair.run(1999);
    expect(pair.underWay.length).toBeGreaterThan(100);
    expect(pair.underWay.length).toBeLessThan(128 + 4 * 4);
    pair.run(60_000, () => pair.served.every(({ hasEnded }) => hasEnded));
    expect(segmentsOf(pair)).toBeLessThan(4000 + 4 * 4);
  });

  test('lets a keystroke pass a bulk transfer', () => {
    const { pair, client } = connected({ packetMs: 1, queue: 20 });
    const typist = pair.open();
    client.send(noise(3_000_000));
    pair.run(500);
    typist.send(Buffer.from('k'));
    expect(pair.run(5000, () => pair.served[1].hasEnded)).toBeLessThan(50);
  });
});

describe('a hostile node', () => {
  test('gets its share of streams and no more, and leaves the node its own', () => {
    const pair = new Pair();
    const flood = (source) => {
      for (let from = 0; from < 500; from++) tell(pair, STREAM_OPEN, { from, port: PORT, segmentBytes: 1000 }, source);
    };
    flood(B + 1);
    expect(pair.served).toHaveLength(MAX_STREAMS_PER_PEER);
    for (let n = 2; n < 10; n++) flood(B + n);
    expect(pair.served).toHaveLength(MAX_STREAMS);
    expect(pair.nodes.get(B).poll(0)).toHaveLength(MAX_STREAMS + REFUSALS_PER_SECOND);
    expect(pair.open(PORT, B, A)).toBeDefined();
    pair.finish(SILENCE_TIMEOUT_MS);
    expect(pair.served.slice(0, MAX_STREAMS).every(({ failure }) => failure === 'silent')).toBe(true);
  });

  test.for([64, 65_535])('cannot make a stream with segments of %i bytes keep more than its window', (segmentBytes) => {
    const pair = new Pair();
    tell(pair, STREAM_OPEN, { from: 0, port: PORT, segmentBytes });
    const [server] = pair.served;
    server.isStalled = true;
    const segment = { to: server.stream.parameters.token, from: 0, stamp: 0, last: false };
    for (let number = 300; number >= 0; number--)
      for (const extra of [1, 0])
        tell(pair, STREAM_DATA, { ...segment, number, content: Buffer.alloc(segmentBytes + extra) });
    expect(server.received.length).toBe(Math.min(MAX_WINDOW, Math.floor(WINDOW_BYTES / segmentBytes)) * segmentBytes);
  });

  test('cannot touch another node’s stream, even with its tokens', () => {
    const { pair, client, server } = connected();
    const { token } = client.stream.parameters;
    const segment = { to: server.stream.parameters.token, from: token, number: token, stamp: 0, last: true };
    tell(pair, STREAM_DATA, { ...segment, content: Buffer.from('forged') }, B + 1);
    tell(pair, STREAM_DATA, { ...segment, content: Buffer.from('true') });
    expect(`${server.received}`).toBe('true');
  });

  test('cannot, by any payload on its own stream, throw or harm the stream beside it', () => {
    const damage = fc.tuple(fc.nat(), fc.nat(), fc.nat(255), fc.option(fc.nat(30)), fc.nat(10));
    const property = fc.property(fc.array(damage, { minLength: 40, maxLength: 80 }), (damages) => {
      const { pair, client, server } = connected();
      const honest = pair.open();
      for (const program of [client, server, honest]) program.send(noise(100_000));
      pair.run(30);
      const { token } = client.stream.parameters;
      for (const [which, where, byte, length, waitMs] of damages) {
        const own = pair.sent.filter(({ payload }) => [0, 4].some((at) => payload.readUInt32BE(at) === token));
        const packet = own[which % own.length];
        const payload = Buffer.from(packet.payload.subarray(0, length ?? undefined));
        payload[where % 24] = byte;
        const protocol = byte % 8 === 0 ? STREAM_LAYOUTS[where % 4].type : packet.protocol;
        pair.nodes.get(packet.destination).receive({ ...packet, protocol, payload }, pair.now);
        pair.run(waitMs);
      }
      const reached = pair.served.find(({ stream }) => stream.parameters.token === honest.stream.peerToken);
      pair.run(600_000, () => reached.hasEnded);
      expect(reached.received.equals(noise(100_000))).toBe(true);
    });
    fc.assert(property, propertySettings(40));
  });

  test('cannot draw more than a window out of a sender by promising room', () => {
    const { pair, client, server } = connected();
    server.send(noise(1_000_000));
    const { token } = client.stream.parameters;
    const ack = { to: server.stream.parameters.token, from: token, next: token, stamp: 0, timed: false, asks: false };
    pair.drops = () => true;
    for (let round = 0; round < 50; round++) {
      tell(pair, STREAM_ACK, { ...ack, limit: (token + 2 ** 30) >>> 0, held: Buffer.alloc(500, 255).fill(127, 0, 1) });
      pair.run(1);
    }
    expect(segmentsOf(pair)).toBe(MAX_WINDOW);
  });
});
