/** Runs a plan on containers, which dial in, and which their user may stop and start at any time. */
import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import { formatAddress } from '../../base/address.ts';
import { BadInput, causeOf, Failure } from '../../base/errors.ts';
import type { PacketName } from '../../core/events.ts';
import { Channel } from '../../runtime/control/channel.ts';
import type { TimedEvent } from '../../runtime/control/protocol.ts';
import { isOutsider } from '../../runtime/node/choices.ts';
import type { Host, Start } from '../conductor.ts';
import type { Result } from '../ledger/result.ts';
import { LiveConductor } from '../live/conductor.ts';
import type { Admitted, Intruder } from '../live/intruder.ts';
import type { LiveNetwork } from '../live/network.ts';
import { NodeHandle } from '../live/node-handle.ts';
import { type Observer, together } from '../observer.ts';
import { addressOf, indexOf, type Plan } from '../scenario/plan.ts';
import { ComposeAuthority } from './authority.ts';
import { ConductorLog } from './conductor-log.ts';
import { GuestEvents } from './guest-events.ts';
import type { Arrival, Assignment, ConductorApi, ContainerApi, IncomingLink } from './protocol.ts';
import { Spares } from './spares.ts';

const SHAPE_INTERVAL_MS = 50;
const WAITING_NOTICE_MS = 15_000;
/** netem and nftables drop a frame without telling anyone, so a packet unheard of for this long was lost on a link. */
const VANISHING = { afterMs: 3000, reason: 'link' } as const;
const TUNNEL = { loss: 0, delayMs: 0, jitterMs: 0, bitsPerSecond: 1e9 } as const;
const NO_NETEM =
  'WARNING: this kernel has no netem, so links have no delay, jitter or rate limit. Range and loss still work.';

type Connection = Channel<ContainerApi, TimedEvent>;

class ContainerHandle extends NodeHandle<ContainerApi> {
  /** From the container's arrival on. It becomes the `channel` once the container is ready for orders. */
  connection?: Connection;
  /** Whether the scenario wants the node running, and whether it has run before. */
  wanted = false;
  started = false;
  isSpare = false;
  /** The incoming links that it was last told of, as JSON. */
  links = '';
  /** What the log says of an intruder once it runs, which on a busy machine is seconds after it arrives. */
  announcement = '';
}

export class Containers implements Host, LiveNetwork {
  readonly conductor: LiveConductor;
  readonly handles: ContainerHandle[];
  private readonly spares = new Spares();
  private readonly authority = new ComposeAuthority();
  private readonly log: ConductorLog;
  private readonly guestEvents: GuestEvents;
  /** Emits `ready` whenever a container has become so. */
  private readonly arrivals = new EventEmitter().setMaxListeners(0);
  /** All the scenario's containers have been ready at once. */
  private isComplete = false;
  private warned = false;
  private shapedVersion = -1;

  constructor(
    private readonly plan: Plan,
    print: (line: string) => void,
    observer: Observer = {},
    private readonly keylog = false,
  ) {
    this.conductor = new LiveConductor(
      plan,
      together(observer, { event: (...told) => this.log.event(...told) }),
      VANISHING,
    );
    this.log = new ConductorLog(this.conductor, print);
    this.guestEvents = new GuestEvents(this.conductor);
    this.handles = plan.nodes.map((_, node) => this.newHandle(node));
  }

  /** The result so far if the signal ends the run early; nothing if it had not begun. */
  async run(signal: AbortSignal): Promise<Result | undefined> {
    const { conductor, log } = this;
    const aborted = once(signal, 'abort');
    const absent = () => this.missing().map((node) => conductor.nameOf(node));
    const notice = setInterval(() => log.print(`waiting for ${absent().join(', ')}`), WAITING_NOTICE_MS);
    await Promise.race([this.until(() => this.isComplete), aborted]).finally(() => clearInterval(notice));
    if (signal.aborted) return undefined;

    conductor.scheduler.every(SHAPE_INTERVAL_MS, () => this.shapeAll());
    log.begin();
    await Promise.race([conductor.play(this), aborted]);
    conductor.halt();
    if (!signal.aborted) {
      this.spares.dismiss();
      await Promise.all(this.handles.map((handle) => handle.order((container) => container.call('finish'))));
    }
    return conductor.result('compose');
  }

  accept(socket: Socket): void {
    const connection: Connection = new Channel(socket, socket);
    let node = -1;
    connection.serve<ConductorApi>({
      vet: (intruder) => this.conductor.vet(intruder),
      arrive: async (arrival) => {
        node = await this.nodeFor(connection, arrival);
        return node < 0 ? null : this.assign(connection, node);
      },
      certify: (request) => this.authority.certify(addressOf(node), request),
      ready: ({ hasNetem }) => this.ready(node, hasNetem),
    });
    void connection.closed.then(() => {
      socket.end();
      if (this.handles[node]?.connection === connection) this.left(node);
    });
  }

  start(node: number, how: Start): void {
    const handle = this.handle(node);
    handle.wanted = true;
    this.conductor.topology.setUp(node, handle.channel !== undefined);
    if (!handle.channel) return;
    const request = this.conductor.startRequest(node, how, false);
    handle.started = true;
    this.shape(node);
    void handle.order((container) => container.call('start', request));
  }

  stop(node: number): void {
    this.handle(node).wanted = false;
    void this.handle(node).order((container) => container.call('stop'));
  }

  send(node: number, packet: PacketName, size: number): void {
    this.log.delivery.sent(this.conductor.scheduler.now, packet);
    this.handle(node).send(packet, size);
  }

  async inject(intruder: Intruder): Promise<Admitted> {
    return this.spares.assign(() => this.admit(intruder));
  }

  async prepare(node: number): Promise<void> {
    if (!this.handle(node).channel) throw new Failure(`the container of ${this.conductor.nameOf(node)} is not running`);
  }

  /** Once it is hung up on, a spare dials in anew, and a guest's radio exits. */
  dismiss(node: number): void {
    if (this.handle(node).isSpare || this.isGuest(node)) void this.handle(node).order((container) => container.end());
  }

  private admit(intruder: Intruder): Admitted {
    const admitted = this.conductor.admit(intruder);
    const { name, address, near } = admitted;
    const what = typeof intruder.attack === 'string' ? intruder.attack : `a container of ${intruder.attack.image}`;
    const announcement = `${name} (${formatAddress(address)}) joins beside ${near.join(' and ')}, as ${what}`;
    this.handles.push(Object.assign(this.newHandle(indexOf(address)), { wanted: true, announcement }));
    return admitted;
  }

  /** Which node a container is to be, or -1 for a spare that was never needed. */
  private async nodeFor(connection: Connection, arrival: Arrival): Promise<number> {
    if ('node' in arrival) {
      const { node } = arrival;
      if (!this.plan.nodes[node]) throw new BadInput('the scenario has fewer nodes now; make the Compose file again');
      if (this.handle(node).connection) throw new BadInput(`${this.conductor.nameOf(node)} already has a container`);
      this.handle(node).connection = connection;
      return node;
    }
    const isSpare = 'spare' in arrival;
    if (!isSpare) await this.until(() => this.isComplete);
    const admitted = isSpare ? await this.spares.wait(connection.hungUp) : this.admit(arrival);
    const node = admitted ? indexOf(admitted.address) : -1;
    if (admitted) Object.assign(this.handle(node), { connection, isSpare });
    return node;
  }

  private async assign(connection: Connection, node: number): Promise<Assignment> {
    const [address, guest] = [addressOf(node), this.isGuest(node)];
    connection.onNotice = ({ at, event }) => {
      this.conductor.record(at, address, event);
      this.guestEvents.record(at, address, event);
    };
    // A guest gets a copy of the directory, which should have the daemons in it.
    if (guest) await this.until(() => this.isComplete || this.missing().every((other) => this.isGuest(other)));
    const outsider = isOutsider(this.conductor.topology.nodes[node]?.attack);
    return { address, outsider, guest, keylog: this.keylog, resumes: this.handle(node).started };
  }

  private ready(node: number, hasNetem: boolean): void {
    const handle = this.handle(node);
    if (!hasNetem && !this.warned) this.log.print(NO_NETEM);
    this.warned ||= !hasNetem;
    handle.channel = handle.connection;
    this.isComplete ||= this.missing().length === 0;
    this.arrivals.emit('ready');
    this.conductor.atPresent(() => {
      if (handle.started) this.log.say(`${this.conductor.nameOf(node)} is back`);
      if (handle.wanted) this.start(node, 'saved');
      if (handle.announcement) void handle.order(() => this.log.say(handle.announcement));
    });
  }

  private left(node: number): void {
    const { wanted, started } = this.handle(node);
    this.handles[node] = Object.assign(this.newHandle(node), { wanted, started });
    this.conductor.atPresent(() => {
      this.conductor.topology.setUp(node, false);
      const why = this.isGuest(node) ? ': its container has exited, or was stopped' : '';
      this.log.say(`${this.conductor.nameOf(node)} has left${why}`);
    });
  }

  /** Follows the scenario's events, the nodes' movement, and tunnels that open and close. */
  private shapeAll(): void {
    const { version, hasTunnels } = this.conductor.topology;
    if (version === this.shapedVersion && !hasTunnels) return;
    this.shapedVersion = version;
    for (const node of this.handles.keys()) this.shape(node);
  }

  /** Tells a container whom it hears, if that has changed. */
  private shape(node: number): void {
    const { topology } = this.conductor;
    const handle = this.handle(node);
    const hearing = topology.nodes.flatMap(({ address }, from): IncomingLink[] => {
      // A daemon that is down sends nothing. A guest cannot be told so.
      if (this.isGuest(from) && !topology.isUp(from)) return [];
      const quality = topology.tunnelFrom(from) === node ? TUNNEL : topology.link(from, node);
      return quality ? [{ ...quality, from: address, queue: this.plan.radio.queue }] : [];
    });
    if (!handle.channel || handle.links === JSON.stringify(hearing)) return;
    handle.links = JSON.stringify(hearing);
    void handle.order((container) => container.call('shape', { hearing }));
  }

  private newHandle(node: number): ContainerHandle {
    return new ContainerHandle((error) => this.log.say(`ERROR in ${this.conductor.nameOf(node)}: ${causeOf(error)}`));
  }

  private handle(node: number): ContainerHandle {
    return this.handles[node] as ContainerHandle;
  }

  private async until(condition: () => boolean): Promise<void> {
    while (!condition()) await once(this.arrivals, 'ready');
  }

  /** The scenario's nodes whose containers are not ready. */
  private missing(): number[] {
    return [...this.plan.nodes.keys()].filter((node) => !this.handle(node).channel);
  }

  private isGuest(node: number): boolean {
    return this.conductor.topology.nodes[node]?.attack?.guest !== undefined;
  }
}
