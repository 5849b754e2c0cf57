/** Runs a plan on containers, which dial in, and which their user may stop and start at any time. */
import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import { type Address, formatAddress } from '../../base/address.ts';
import { BadInput, causeOf, Failure } from '../../base/errors.ts';
import type { PacketName } from '../../core/events.ts';
import { Channel } from '../../runtime/control/channel.ts';
import type { TimedEvent } from '../../runtime/control/protocol.ts';
import { attacksAt, formatChoice, isOutsider } from '../../runtime/node/choices.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import type { Host, Start } from '../conductor.ts';
import type { Result } from '../ledger/result.ts';
import { LiveConductor } from '../live/conductor.ts';
import type { Admitted, Intruder } from '../live/intruder.ts';
import type { LiveNetwork, Tables } from '../live/network.ts';
import { type Observer, together } from '../observer.ts';
import { addressOf, indexOf, type Plan, type PlannedNode } from '../scenario/plan.ts';
import { ComposeAuthority } from './authority.ts';
import { DELIVERY_LOG_INTERVAL_MS, DeliveryLog } from './delivery-log.ts';
import { Findings } from './findings.ts';
import { GuestEvents } from './guest-events.ts';
import type { Arrival, Conducting, IncomingLink, Orders } from './protocol.ts';
import { Spares } from './spares.ts';

const SHAPE_INTERVAL_MS = 50;
const WAITING_NOTICE_MS = 15_000;
/** netem and nftables drop without a word. */
const VANISHING = { afterMs: 3000, reason: 'link' } as const;
const TUNNEL = { loss: 0, delayMs: 0, jitterMs: 0, bitsPerSecond: 1e9 } as const;
const NO_NETEM =
  'WARNING: this kernel has no netem, so links have no delay, jitter or rate limit. Range and loss still work.';

type StationChannel = Channel<Orders, TimedEvent>;

interface ContainerHandle {
  /** From its arrival on; it takes orders once it is `ready`. */
  station?: StationChannel;
  ready?: boolean;
  /** The scenario wants the node running. */
  wanted?: boolean;
  started?: boolean;
  /** Its container is a spare. */
  lent?: boolean;
  hearing?: string;
  /** Said of an intruder once it runs, which on a busy machine is seconds after it arrives. */
  entrance?: string;
  /** The last order given. Orders to a node are carried out one after another. */
  orders?: Promise<unknown>;
}

export class Containers implements Host, LiveNetwork {
  readonly conductor: LiveConductor;
  private readonly spares = new Spares();
  private readonly enrolment = new ComposeAuthority();
  private readonly bulletin = new DeliveryLog();
  private readonly findings: Findings;
  private readonly guestEvents: GuestEvents;
  private readonly seats: ContainerHandle[];
  /** Emits `ready` whenever a container has become so. */
  private readonly arrivals = new EventEmitter().setMaxListeners(0);
  /** All the scenario's containers have been ready at once. */
  private isComplete = false;
  private warned = false;
  private shapedVersion = -1;

  constructor(
    private readonly plan: Plan,
    private readonly print: (line: string) => void,
    observer: Observer = {},
    private readonly keylog = false,
  ) {
    this.conductor = new LiveConductor(
      plan,
      VANISHING,
      together(observer, { event: (at, node, event) => this.narrate(at, node, event) }),
    );
    this.seats = plan.nodes.map(() => ({}));
    this.findings = new Findings(this.conductor.scheduler, (address) => this.nameAt(address));
    this.guestEvents = new GuestEvents(this.conductor);
  }

  /** The result so far if the signal ends the run early; nothing if it had not begun. */
  async run(signal: AbortSignal): Promise<Result | undefined> {
    const { conductor, plan } = this;
    const aborted = new Promise<void>((resolve) => signal.addEventListener('abort', () => resolve()));
    const notice = setInterval(
      () =>
        this.print(
          `waiting for ${this.missing()
            .map((node) => this.nameOf(node))
            .join(', ')}`,
        ),
      WAITING_NOTICE_MS,
    );
    await Promise.race([this.until(() => this.isComplete), aborted]).finally(() => clearInterval(notice));
    if (signal.aborted) return undefined;

    const flows =
      plan.flows.length > 5
        ? `${plan.flows.length} flows`
        : plan.flows.map(({ from, to }) => `${this.nameOf(from)} to ${this.nameOf(to)}`).join(', ');
    this.print(
      `${plan.nodes.length} nodes are up, with the defense ${formatChoice(plan.defense)}. Traffic: ${flows || 'none'}.`,
    );
    this.every(SHAPE_INTERVAL_MS, () => this.shapeAll());
    this.every(DELIVERY_LOG_INTERVAL_MS, () => this.say(this.bulletin.line(conductor.scheduler.now)));
    await Promise.race([conductor.play(this), aborted]);
    conductor.halt();
    if (!signal.aborted) {
      this.spares.dismiss();
      await Promise.all(this.seats.map((_, node) => this.order(node, (station) => station.call('finish'))));
    }
    return conductor.ledger.result('compose', conductor.scheduler.now);
  }

  accept(socket: Socket): void {
    const station: StationChannel = new Channel(socket, socket);
    let node = -1;
    station.serve<Conducting>({
      vet: (intruder) => this.conductor.vet(intruder),
      arrive: async (arrival) => {
        node = await this.seat(station, arrival);
        if (node < 0) return null;
        const [address, { attack }] = [addressOf(node), this.conductor.topology.nodes[node] as PlannedNode];
        station.onNotice = ({ at, event }) => {
          this.conductor.record(at, address, event);
          this.guestEvents.record(at, address, event);
        };
        // A guest gets a copy of the directory, which should have the daemons in it.
        if (attack?.guest)
          await this.until(() => this.isComplete || this.missing().every((other) => this.isGuest(other)));
        return { address, outsider: isOutsider(attack), guest: this.isGuest(node) };
      },
      certify: (request) => this.enrolment.certify(addressOf(node), request),
      ready: ({ hasNetem }) => this.arrived(node, hasNetem),
    });
    void station.closed.then(() => {
      socket.end();
      if (this.seats[node]?.station === station) this.left(node);
    });
  }

  start(node: number, how: Start): void {
    const seat = this.seats[node] as ContainerHandle;
    seat.wanted = true;
    this.conductor.topology.setUp(node, seat.ready === true);
    if (!seat.ready) return;
    const request = { setup: this.conductor.startRequest(node, how, false), first: !seat.started, keylog: this.keylog };
    seat.started = true;
    this.shape(node);
    void this.order(node, (station) => station.call('start', request));
  }

  stop(node: number): void {
    (this.seats[node] as ContainerHandle).wanted = false;
    void this.order(node, (station) => station.call('stop'));
  }

  send(node: number, packet: PacketName, size: number): void {
    this.bulletin.sent(this.conductor.scheduler.now, packet);
    void this.order(node, (station) => void station.call('send', { packet, size }).catch(() => {}));
  }

  async inject(intruder: Intruder): Promise<Admitted> {
    return this.spares.cast(() => this.admit(intruder));
  }

  async prepare(node: number): Promise<void> {
    if (!this.seats[node]?.ready) throw new Failure(`the container of ${this.nameOf(node)} is not running`);
  }

  /** Once it is hung up on, a spare dials in anew, and a guest's radio exits. */
  dismiss(node: number): void {
    if (this.seats[node]?.lent || this.isGuest(node)) void this.order(node, (station) => station.end());
  }

  async tables(node: number): Promise<Tables> {
    await this.prepare(node);
    return ((this.seats[node] as ContainerHandle).station as StationChannel).call('tables');
  }

  private admit(intruder: Intruder): Admitted {
    const admitted = this.conductor.admit(intruder);
    const { name, address, near } = admitted;
    const what = typeof intruder.attack === 'string' ? intruder.attack : `a container of ${intruder.attack.image}`;
    const entrance = `${name} (${formatAddress(address)}) joins beside ${near.join(' and ')}, as ${what}`;
    this.seats[indexOf(address)] = { wanted: true, entrance };
    return admitted;
  }

  /** Returns -1 for a spare that was never needed. */
  private async seat(station: StationChannel, arrival: Arrival): Promise<number> {
    if (!('node' in arrival)) {
      const lent = 'spare' in arrival;
      const part = await (lent
        ? this.spares.wait(station.hungUp)
        : this.until(() => this.isComplete).then(() => this.admit(arrival)));
      if (part) Object.assign(this.seats[indexOf(part.address)] as ContainerHandle, { station, lent });
      return part ? indexOf(part.address) : -1;
    }
    const seat = this.seats[arrival.node];
    if (!seat || arrival.node >= this.plan.nodes.length)
      throw new BadInput('the scenario has fewer nodes now; make the Compose file again');
    if (seat.station) throw new BadInput(`${this.nameOf(arrival.node)} already has a container`);
    seat.station = station;
    return arrival.node;
  }

  private arrived(node: number, hasNetem: boolean): null {
    const seat = this.seats[node] as ContainerHandle;
    if (!hasNetem && !this.warned) this.print(NO_NETEM);
    this.warned ||= !hasNetem;
    seat.ready = true;
    this.isComplete ||= this.missing().length === 0;
    this.arrivals.emit('ready');
    this.conductor.atPresent(() => {
      if (seat.started) this.say(`${this.nameOf(node)} is back`);
      if (seat.wanted) this.start(node, 'saved');
      const { entrance } = seat;
      if (entrance) void this.order(node, () => this.say(entrance));
    });
    return null;
  }

  private left(node: number): void {
    const { wanted, started } = this.seats[node] as ContainerHandle;
    this.seats[node] = { wanted, started };
    this.conductor.atPresent(() => {
      this.conductor.topology.setUp(node, false);
      this.say(
        `${this.nameOf(node)} has left${this.isGuest(node) ? ': its container has exited, or was stopped' : ''}`,
      );
    });
  }

  /** Follows the scenario's events, the nodes' movement, and tunnels that open and close. */
  private shapeAll(): void {
    const { version, tunnels } = this.conductor.topology;
    if (version === this.shapedVersion && !tunnels.exist) return;
    this.shapedVersion = version;
    for (const node of this.seats.keys()) this.shape(node);
  }

  /** Tells a container whom it hears, if that has changed. */
  private shape(node: number): void {
    const { topology } = this.conductor;
    const seat = this.seats[node] as ContainerHandle;
    const hearing = topology.nodes.flatMap(({ address }, from): IncomingLink[] => {
      // A daemon that is down sends nothing. A guest cannot be told so.
      if (this.isGuest(from) && !topology.isUp(from)) return [];
      const tunnel = topology.tunnelFrom(from) === node ? { ...TUNNEL, to: node } : undefined;
      const { to, ...quality } = tunnel ?? topology.link(from, node) ?? {};
      return to === undefined ? [] : [{ ...quality, from: address, queue: this.plan.radio.queue } as IncomingLink];
    });
    if (!seat.ready || seat.hearing === JSON.stringify(hearing)) return;
    seat.hearing = JSON.stringify(hearing);
    void this.order(node, (station) => station.call('shape', { hearing }));
  }

  private async order(node: number, action: (station: StationChannel) => unknown): Promise<void> {
    const seat = this.seats[node] as ContainerHandle;
    const { station } = seat;
    if (!station || !seat.ready) return;
    const done = Promise.resolve(seat.orders).then(() => action(station));
    seat.orders = done.catch((error) => station.isOpen && this.say(`ERROR in ${this.nameOf(node)}: ${causeOf(error)}`));
    await seat.orders;
  }

  private narrate(at: number, address: Address, event: NodeEvent): void {
    this.bulletin.record(at, this.nameAt(address), event);
    // An attacker runs the defense too, but is no witness.
    if (attacksAt(this.conductor.topology.nodes[indexOf(address)]?.attack, at)) return;
    const line = this.findings.lineFor(address, event);
    if (line) this.say(line);
  }

  private every(intervalMs: number, action: () => void): void {
    this.conductor.scheduler.after(intervalMs, () => {
      action();
      this.every(intervalMs, action);
    });
  }

  private async until(condition: () => boolean): Promise<void> {
    while (!condition()) await once(this.arrivals, 'ready');
  }

  /** The scenario's nodes whose containers are not ready. */
  private missing(): number[] {
    return [...this.plan.nodes.keys()].filter((node) => !this.seats[node]?.ready);
  }

  private isGuest(node: number): boolean {
    return this.conductor.topology.nodes[node]?.attack?.guest !== undefined;
  }

  private nameAt(address: Address): string {
    return this.nameOf(indexOf(address)) || formatAddress(address);
  }

  private nameOf(node: number): string {
    return this.conductor.topology.nodes[node]?.name ?? '';
  }

  private say(text: string): void {
    this.print(`${(this.conductor.scheduler.now / 1000).toFixed(0).padStart(5)} s  ${text}`);
  }
}
