/** Joins TCP sockets to streams through the mesh. */
import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { type Address, formatAddress } from '../../src/base/address.ts';
import { causeOf } from '../../src/base/errors.ts';
import { systemRandom } from '../../src/base/random.ts';
import { packedBytes } from '../../src/core/wire/fields.ts';
import { STREAM_DATA, STREAM_LAYOUTS } from '../../src/runtime/layouts/forward.ts';
import { Alarm } from '../../src/runtime/real-time.ts';
import { type Endpoint, formatEndpoint } from '../endpoint.ts';
import type { ServiceContext } from '../service.ts';
import { CAUSES, type Forward, formatForward, targetOf } from './rules.ts';
import { MAX_WINDOW, type Stream, type StreamUser } from './stream.ts';
import { Streams } from './streams.ts';

const SOCKET_OPTIONS = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 };

export class TcpPorts {
  private readonly streams: Streams;
  private readonly servers: Server[] = [];
  /** One for each stream, and those that are just closing. */
  private readonly sockets = new Set<Socket>();
  private readonly alarm = new Alarm(() => this.wake());
  private pending: NodeJS.Immediate | undefined;
  private isClosed = false;

  constructor(
    private readonly context: ServiceContext,
    packetBytes: number,
  ) {
    const { node, config, events } = context;
    this.streams = new Streams({
      random: systemRandom,
      segmentBytes: packetBytes - packedBytes(STREAM_DATA),
      // Half of the router's queue, which must hold them all while it looks for a route.
      maxInFlight: Math.min(MAX_WINDOW, Math.ceil(node.router.parameters.queueLimit / 2)),
      exposed: (peer, port) => {
        const target = targetOf(config.expose ?? [], 'tcp', port, peer);
        return target && ((stream) => this.dial(stream, target));
      },
      refused: (peer, port, reason) => {
        const cause = reason === 'busy' ? 'there are too many connections' : 'it is not exposed to that node';
        events.warn('expose', `refuses ${describeConnection(peer, port)}: ${cause}`);
      },
    });
    for (const { type } of STREAM_LAYOUTS)
      node.applications.set(type, (packet) => {
        if (!this.isClosed) this.streams.receive(packet, node.now);
        this.wake();
      });
    node.observers.add((event) => {
      if (event.type === 'unreachable' && !event.repair) this.streams.unreachable(event.destination);
    });
  }

  async listen(rule: Forward): Promise<void> {
    const server = createServer(SOCKET_OPTIONS, (socket) => this.carry(socket, rule));
    this.servers.push(server);
    await once(server.listen(rule.local), 'listening');
    server.on('error', (error) => this.logFailure(rule, causeOf(error)));
  }

  /** Tells the other ends, so that they need not wait. */
  close(): void {
    for (const stream of this.streams.all) stream.abort('aborted');
    this.flush();
    this.isClosed = true;
    this.alarm.cancel();
    for (const server of this.servers) server.close();
    for (const socket of this.sockets) reset(socket);
  }

  private carry(socket: Socket, rule: Forward): void {
    const attach = (stream: Stream) => this.join(stream, socket, (cause) => this.logFailure(rule, cause));
    if (this.streams.open(rule.peer, rule.port, attach, this.context.node.now)) this.wake();
    else {
      this.logFailure(rule, 'this node has too many connections');
      reset(socket.on('error', () => {}));
    }
  }

  private dial(stream: Stream, target: Endpoint): StreamUser {
    const name = `${describeConnection(stream.parameters.peer, stream.parameters.port)} to ${formatEndpoint(target)}`;
    const logFailure = (cause: string) => this.context.events.warn('expose', `cannot carry ${name}: ${cause}`);
    const socket = connect({ ...target, ...SOCKET_OPTIONS }, () => {
      stream.accept();
      this.wake();
    });
    socket.on('error', (error) => {
      if (stream.state !== 'accepting') return;
      logFailure(causeOf(error));
      stream.abort('refused');
    });
    return this.join(stream, socket, logFailure);
  }

  private join(stream: Stream, socket: Socket, logFailure: (cause: string) => void): StreamUser {
    const woken =
      <A extends unknown[]>(act: (...values: A) => unknown) =>
      (...values: A) => {
        act(...values);
        this.wake();
      };
    const consumed = woken(() => stream.consumed());
    this.sockets.add(socket);
    const write = woken((bytes: Buffer) => stream.write(bytes) || socket.pause());
    const [end, abort] = [woken(() => stream.end()), woken(() => stream.abort('aborted'))];
    socket.on('data', write).on('end', end).on('error', abort);
    socket.on('close', () => this.sockets.delete(socket));
    return {
      data: (bytes) => {
        // What arrives in one turn of the event loop leaves in one system call.
        if (socket.writableCorked === 0) socket.cork();
        socket.write(bytes, consumed);
      },
      end: () => socket.end(),
      drain: () => socket.resume(),
      fail: woken((cause) => {
        logFailure(CAUSES[cause]);
        reset(socket);
      }),
    };
  }

  private logFailure(rule: Forward, cause: string): void {
    this.context.events.warn('forward', `cannot forward ${formatForward(rule)}: ${cause}`);
  }

  /** Waits for the rest of this turn's input, so that one acknowledgement answers it all. */
  private wake(): void {
    this.pending ??= setImmediate(() => this.flush());
  }

  private flush(): void {
    const { node } = this.context;
    clearImmediate(this.pending);
    this.pending = undefined;
    if (this.isClosed) return;
    for (const socket of this.sockets) socket.uncork();
    const packets = this.streams.poll(node.now);
    this.alarm.set(this.streams.deadline, node.now);
    node.together(() => {
      for (const { destination, protocol, payload } of packets) node.post(destination, protocol, payload);
    });
  }
}

function describeConnection(peer: Address, port: number): string {
  return `${formatAddress(peer)}’s connection for TCP port ${port}`;
}

/** A reset, so that a program cannot take a broken stream for a whole one. */
function reset(socket: Socket): void {
  // libuv cannot reset a socket in the midst of its shutdown, and Node.js would wait for one that connects.
  const isShuttingDown = socket.writableEnded && socket.writableLength === 0 && !socket.writableFinished;
  if (socket.destroyed || socket.connecting || isShuttingDown) socket.destroy();
  else socket.resetAndDestroy();
}
