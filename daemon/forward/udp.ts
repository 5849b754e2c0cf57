/** Carries datagrams to exposed UDP ports, and their replies back. */
import { randomInt } from 'node:crypto';
import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { isIP } from 'node:net';
import { type Address, formatAddress } from '../../src/base/address.ts';
import { causeOf } from '../../src/base/errors.ts';
import { TokenBucket } from '../../src/base/token-bucket.ts';
import { pack, packedBytes, unpack } from '../../src/core/wire/fields.ts';
import type { PartOf } from '../../src/core/wire/layout.ts';
import { codeOfReason, FLOW_DATAGRAM, FLOW_REFUSAL, type Reason, reasonOf } from '../../src/runtime/layouts/forward.ts';
import { bindUdp } from '../../src/runtime/udp.ts';
import { type Endpoint, formatEndpoint } from '../endpoint.ts';
import type { ServiceContext } from '../service.ts';
import { Flows } from './flows.ts';
import { CAUSES, type Forward, formatForward, targetOf } from './rules.ts';
import { REFUSALS_PER_SECOND } from './streams.ts';

const SWEEP_INTERVAL_MS = 10_000;
/** Datagrams that wait for one socket. */
const MAX_WAITING = 64;

type FlowDatagram = Omit<PartOf<typeof FLOW_DATAGRAM>, 'kind'>;

interface UdpFlow {
  send(content: Uint8Array): void;
  close(): void;
}

/** A program that sends to a forwarded port. */
type UdpClient = UdpFlow & { readonly rule: Forward };

export class UdpPorts {
  private readonly listeners: Socket[] = [];
  /** By their tokens. */
  private readonly clients: Flows<UdpClient>;
  /** The programs of other nodes. Each has a socket of its own, by which its replies are known. */
  private readonly remoteClients: Flows<UdpFlow>;
  private readonly allowance: TokenBucket;
  private readonly sweeper: NodeJS.Timeout;
  private readonly largest: number;

  constructor(
    private readonly context: ServiceContext,
    packetBytes: number,
  ) {
    const { node } = context;
    this.largest = packetBytes - packedBytes(FLOW_DATAGRAM);
    [this.clients, this.remoteClients] = [new Flows(node), new Flows(node)];
    this.allowance = new TokenBucket(node, REFUSALS_PER_SECOND);
    this.sweeper = setInterval(() => this.expire(), SWEEP_INTERVAL_MS);
    node.applications.set(FLOW_DATAGRAM.type, ({ source, payload }) => {
      const datagram = unpack(FLOW_DATAGRAM, payload);
      if (datagram?.reply) this.clients.use(source, `${datagram.flow}`)?.send(Buffer.from(datagram.content));
      else if (datagram) this.arrive(source, datagram);
    });
    node.applications.set(FLOW_REFUSAL.type, ({ source, payload }) => {
      const refusal = unpack(FLOW_REFUSAL, payload);
      const client = refusal && this.clients.use(source, `${refusal.flow}`);
      if (client) this.logFailure(client.rule, CAUSES[reasonOf(refusal.reason)]);
    });
  }

  async listen(rule: Forward): Promise<void> {
    const { peer, port, local } = rule;
    const socket = await bindUdp(local.host, local.port);
    this.listeners.push(socket);
    /** One for each of this rule's clients. */
    const tokens = new Map<string, number>();
    const enrol = (name: string, { address, port }: RemoteInfo): number => {
      const token = randomInt(2 ** 32);
      const send = (content: Uint8Array) => {
        if (socket.getSendQueueCount() < MAX_WAITING) socket.send(content, port, address, failed);
      };
      this.clients.add(peer, `${token}`, { rule, send, close: () => tokens.delete(name) });
      tokens.set(name, token);
      return token;
    };
    const failed = (error: Error | null) => error && this.logFailure(rule, causeOf(error));
    socket.on('error', failed).on('message', (content, sender) => {
      // Nothing can be sent to port 0.
      if (sender.port === 0) return;
      const name = `${sender.address} ${sender.port}`;
      const flow = tokens.get(name) ?? enrol(name, sender);
      this.clients.use(peer, `${flow}`);
      this.post(peer, { flow, port, reply: false, content });
    });
  }

  close(): void {
    this.context.node.applications.delete(FLOW_DATAGRAM.type);
    clearInterval(this.sweeper);
    this.expire(0);
    for (const socket of this.listeners) socket.close();
  }

  private expire(idleMs?: number): void {
    for (const flows of [this.clients, this.remoteClients]) flows.expire(idleMs);
  }

  private arrive(peer: Address, { flow, port, content }: FlowDatagram): void {
    const target = targetOf(this.context.config.expose ?? [], 'udp', port, peer);
    if (!target) this.refuse(peer, flow, port, 'notExposed', 'it is not exposed to that node');
    else
      (this.remoteClients.use(peer, `${flow} ${port}`) ?? this.dial(peer, flow, port, target)).send(
        Buffer.from(content),
      );
  }

  private dial(peer: Address, flow: number, port: number, target: Endpoint): UdpFlow {
    const key = `${flow} ${port}`;
    const socket = createSocket(isIP(target.host) === 6 ? 'udp6' : 'udp4');
    let waiting: Uint8Array[] | undefined = [];
    let isClosed = false;
    const failed = (error: Error | null) => {
      if (!error || isClosed) return;
      this.refuse(peer, flow, port, 'refused', `${formatEndpoint(target)} fails with ${causeOf(error)}`);
      this.remoteClients.remove(peer, key);
    };
    const send = (content: Uint8Array) => {
      if (isClosed || (waiting?.length ?? socket.getSendQueueCount()) >= MAX_WAITING) return;
      if (waiting) waiting.push(content);
      else socket.send(content, failed);
    };
    socket.on('error', failed).on('message', (content) => {
      this.remoteClients.use(peer, key);
      this.post(peer, { flow, port, reply: true, content });
    });
    socket.once('connect', () => {
      const early = waiting ?? [];
      waiting = undefined;
      for (const content of early) send(content);
    });
    socket.connect(target.port, target.host);
    const close = () => {
      isClosed = true;
      socket.close();
    };
    return this.remoteClients.add(peer, key, { send, close });
  }

  private post(peer: Address, datagram: FlowDatagram): void {
    const { node, events } = this.context;
    const { length } = datagram.content;
    if (length <= this.largest) node.post(peer, FLOW_DATAGRAM.type, pack(FLOW_DATAGRAM, datagram));
    else {
      const words = `a datagram of ${length} bytes for ${formatAddress(peer)}: the most is ${this.largest}`;
      events.warn(datagram.reply ? 'expose' : 'forward', `drops ${words}`);
    }
  }

  private refuse(peer: Address, flow: number, port: number, reason: Reason, cause: string): void {
    const { node, events } = this.context;
    events.warn('expose', `refuses ${formatAddress(peer)}’s datagram for UDP port ${port}: ${cause}`);
    if (this.allowance.take())
      node.post(peer, FLOW_REFUSAL.type, pack(FLOW_REFUSAL, { flow, reason: codeOfReason(reason) }));
  }

  private logFailure(rule: Forward, cause: string): void {
    this.context.events.warn('forward', `cannot forward ${formatForward(rule)}: ${cause}`);
  }
}
