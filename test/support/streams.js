/** Two nodes' streams in virtual time, with a mesh between them that loses, repeats and reorders. */
import { Streams } from '../../daemon/forward/streams.ts';
import { parseAddress } from '../../src/base/address.ts';
import { seededRandom } from '../../src/base/random.ts';

export const [A, B] = ['10.77.0.1', '10.77.0.2'].map(parseAddress);
export const PORT = 22;

/** A program at one end. It writes only while there is room, and reads unless `isStalled`. */
class Program {
  chunks = [];
  unsent = Buffer.alloc(0);
  unread = 0;
  hasEnded = false;
  isStalled = false;

  constructor(stream) {
    this.stream = stream;
  }

  get received() {
    return Buffer.concat(this.chunks);
  }

  send(bytes, { ends = true, chunkBytes = 5000 } = {}) {
    Object.assign(this, { unsent: bytes, ends, chunkBytes });
    this.drain();
  }

  drain() {
    for (let hasRoom = true; hasRoom && this.unsent.length > 0; this.unsent = this.unsent.subarray(this.chunkBytes))
      hasRoom = this.stream.write(this.unsent.subarray(0, this.chunkBytes));
    if (this.unsent.length === 0 && this.ends) this.stream.end();
  }

  data(bytes) {
    if (this.hasEnded) throw new Error('data after the end');
    this.chunks.push(bytes);
    this.unread++;
    if (!this.isStalled) this.read();
  }

  read() {
    this.isStalled = false;
    for (; this.unread > 0; this.unread--) this.stream.consumed();
  }

  end() {
    this.hasEnded = true;
  }

  fail(cause) {
    this.failure = cause;
  }
}

export class Pair {
  now = 0;
  nodes = new Map();
  /** The programs that were reached, and every packet that was sent. */
  served = [];
  sent = [];
  underWay = [];
  starts = 0;
  /** May drop any packet, or hold those of A until some time. */
  drops = () => false;
  heldUntil = 0;
  freeAt = 0;

  /** `packetMs` and `queue` make a bottleneck from A to B. `firstToken` is that of A's first stream. */
  constructor(options = {}) {
    const calm = { seed: 1, loss: 0, repeats: 0, delayMs: 10, jitterMs: 0, packetMs: 0, queue: Infinity, startAt: 0 };
    this.options = { ...calm, segmentBytes: 1000, serve: ({ stream }) => stream.accept(), ...options };
    this.now = this.options.startAt;
    this.random = seededRandom(this.options.seed);
    for (const address of [A, B]) this.start(address);
  }

  start(address) {
    const { seed, segmentBytes, firstToken } = this.options;
    const random = seededRandom(seed, this.starts++);
    const tokens = this.starts === 1 && firstToken ? [Buffer.from(firstToken.toString(16), 'hex')] : [];
    const attach = (stream) => {
      const program = new Program(stream);
      this.served.push(program);
      this.options.serve(program);
      return program;
    };
    const streams = new Streams({
      random: { bytes: (length) => tokens.pop() ?? random.bytes(length) },
      segmentBytes,
      maxInFlight: 128,
      exposed: (_, port) => (port === PORT ? attach : undefined),
      refused() {},
    });
    this.nodes.set(address, streams);
  }

  open(port = PORT, from = A, to = B) {
    let program;
    this.nodes.get(from).open(to, port, (stream) => (program = new Program(stream)), this.now);
    return program;
  }

  get streamCount() {
    return this.nodes.get(A).all.length + this.nodes.get(B).all.length;
  }

  /** Returns the time that it took. */
  run(ms, isDone = () => false) {
    const start = this.now;
    for (;;) {
      for (const [source, node] of this.nodes)
        for (const packet of node.poll(this.now)) this.carry({ ...packet, source });
      if (isDone() || this.now >= start + ms) return this.now - start;
      const deadlines = [...this.nodes.values()].map(({ deadline }) => deadline);
      if (deadlines.some((deadline) => deadline <= this.now)) throw new Error('a deadline does not move on');
      this.now = Math.min(start + ms, this.underWay[0]?.at ?? Infinity, ...deadlines);
      while (this.underWay[0]?.at <= this.now) {
        const { packet } = this.underWay.shift();
        this.nodes.get(packet.destination)?.receive(packet, this.now);
      }
    }
  }

  /** Until no stream is left. */
  finish(ms = 3_600_000) {
    return this.run(ms, () => this.streamCount === 0);
  }

  carry(packet) {
    const { loss, repeats, delayMs, jitterMs, packetMs, queue } = this.options;
    this.sent.push(packet);
    if (this.drops(packet)) return;
    let leavesAt = packet.source === A ? Math.max(this.now, this.heldUntil) : this.now;
    if (packetMs > 0 && packet.source === A) {
      if (this.freeAt - leavesAt > queue * packetMs) return;
      leavesAt = this.freeAt = Math.max(this.freeAt, leavesAt) + packetMs;
    }
    do {
      if (this.random.fraction() < loss) continue;
      const at = leavesAt + delayMs + jitterMs * this.random.fraction();
      this.underWay.splice(this.underWay.findLastIndex((other) => other.at <= at) + 1, 0, { at, packet });
    } while (this.random.fraction() < repeats);
  }
}
