/**
 * Two nodes exchange bytes over a forwarded TCP port. The input decides each packet's fate, in three bytes: what befalls
 * it, where, and by how much. Unless a packet is altered, what arrives must be what was sent.
 */
import assert from 'node:assert';
import { Streams } from '../../daemon/forward/streams.ts';
import { seededRandom } from '../../src/base/random.ts';
import { STREAM_LAYOUTS } from '../../src/runtime/layouts/forward.ts';

const CONTENT = Buffer.from(Array.from({ length: 1500 }, (_, at) => at % 251));
const FATES = ['passed', 'lost', 'doubled', 'delayed', 'flipped', 'added', 'cut', 'retyped'];
const MAX_ROUNDS = 100_000;

export const seeds = () => [
  Buffer.alloc(300),
  Buffer.alloc(600, Buffer.of(0, 0, 0, 2, 0, 0, 1, 0, 0, 3, 0, 50, 0, 0, 0)),
];

/** Each alters a copy of the packet. */
const ALTERATIONS = {
  flipped: ({ payload }, at, amount) => payload.fill(payload[at] ^ amount, at, at + 1),
  added: ({ payload }, at, amount) => payload.fill(payload[at] + (amount % 16) - 8, at, at + 1),
  cut: (packet, at) => Object.assign(packet, { payload: packet.payload.subarray(0, at) }),
  retyped: (packet, _, amount) => Object.assign(packet, { protocol: STREAM_LAYOUTS[amount % 4].type }),
};

export function run(fates) {
  const received = [[], []];
  const attach = (side) => (stream) => {
    pending.push(() => {
      stream.accept();
      stream.write(CONTENT);
      stream.end();
    });
    const data = (bytes) => {
      received[side].push(bytes);
      pending.push(() => stream.consumed());
    };
    return { data, end() {}, drain() {}, fail() {} };
  };
  const pending = [];
  const ends = [0, 1].map(
    (side) =>
      new Streams({
        random: seededRandom(side),
        segmentBytes: 64,
        maxInFlight: 8,
        exposed: () => attach(side),
        refused() {},
      }),
  );
  let [now, used, isAltered, flying] = [0, 0, false, []];

  function launch(source, { protocol, payload }) {
    if (used + 3 > fates.length) return;
    const [fate, at, amount] = [FATES[fates[used++] % FATES.length], fates[used++] % payload.length, fates[used++]];
    const packet = {
      source,
      protocol,
      payload: Buffer.from(payload),
      dueAt: now + (fate === 'delayed' ? 10 * amount : 1),
    };
    isAltered ||= fate in ALTERATIONS;
    ALTERATIONS[fate]?.(packet, at, amount);
    if (fate !== 'lost') flying.push(packet);
    if (fate === 'doubled') flying.push(packet);
  }

  ends[0].open(1, 22, attach(0), now);
  // When the input runs out, the link is cut. So every stream must come to an end.
  for (let round = 0; now < Infinity; round++) {
    assert(round < MAX_ROUNDS, 'the streams never rest');
    for (const packet of flying) if (packet.dueAt <= now) ends[1 - packet.source].receive(packet, now);
    flying = flying.filter(({ dueAt }) => dueAt > now);
    for (const action of pending.splice(0)) action();
    for (const [side, end] of ends.entries()) for (const packet of end.poll(now)) launch(side, packet);
    const next = Math.min(...ends.map(({ deadline }) => deadline), ...flying.map(({ dueAt }) => dueAt));
    assert(!Number.isNaN(next), 'a deadline is no number');
    now = Math.max(now, next);
  }
  assert.deepEqual(
    ends.flatMap(({ all }) => all),
    [],
  );
  // A request that comes again after its stream has ended opens another, so only the first is compared.
  const arrived = received.map((pieces) => Buffer.concat(pieces).subarray(0, CONTENT.length));
  if (!isAltered) assert(arrived[0].equals(CONTENT.subarray(0, arrived[0].length)), 'the stream’s bytes have changed');
  return arrived.every((bytes) => bytes.equals(CONTENT));
}
