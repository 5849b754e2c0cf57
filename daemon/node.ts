/** A router in real time: gives it the clock and the link's frames, and carries out what it answers. */
import type { Address } from '../src/base/address.ts';
import { systemRandom } from '../src/base/random.ts';
import type { Packet, Router } from '../src/core/router.ts';
import type { Frame, OutgoingFrame } from '../src/core/wire/frame.ts';
import type { Data } from '../src/core/wire/messages.ts';
import type { StartRequest, TimedEvent } from '../src/runtime/control/protocol.ts';
import { TEST } from '../src/runtime/layouts/payloads.ts';
import { assemble, type NodeSetup } from '../src/runtime/node/assemble.ts';
import { lossOf, type NodeEvent } from '../src/runtime/node/events.ts';
import { arrivalOf } from '../src/runtime/node/test-traffic.ts';
import { PluginFailure } from '../src/runtime/plugins/guard.ts';
import { Alarm, monotonicMs } from '../src/runtime/real-time.ts';
import type { HostLink } from './link/link.ts';
import type { StateFile } from './state/state.ts';

/** A daemon’s own packets, such as pings, take their ids from here up, clear of those of a test network's flows. */
const FIRST_DAEMON_ID = 2 ** 31;

export class LiveNode {
  /** Rejects `failure`. */
  fail: (error: Error) => void = () => {};
  readonly router: Router;
  readonly counters: Record<string, number> = {
    received: 0,
    transmitted: 0,
    delivered: 0,
    dropped: 0,
    refused: 0,
    malformed: 0,
    strangers: 0,
    refusedIp: 0,
  };
  /** What takes the delivered packets, by their protocol number. */
  readonly applications = new Map<number, (packet: Data) => void>();
  /** Told of each event. They may not call back into the node. */
  readonly observers = new Set<(event: NodeEvent) => void>();
  /** Rejects once the node cannot go on. */
  readonly failure = new Promise<never>((_, reject) => {
    this.fail = reject;
  });
  private readonly alarm = new Alarm(() => this.drive((router, now) => router.tick(now)));
  private readonly outbox: OutgoingFrame[] = [];
  private readonly inbox: Data[] = [];
  private savedRevision = '';
  private stopped = false;
  private isBatching = false;
  private posted = 0;

  constructor(
    readonly address: Address,
    readonly setup: StartRequest & Pick<NodeSetup, 'registry' | 'credentials' | 'logKeys'>,
    private readonly link: HostLink,
    private readonly stateFile: StateFile | undefined,
    private readonly report: (event: TimedEvent) => void,
  ) {
    // The daemon awaits this promise only after the start, and an earlier failure must not count as unhandled.
    this.failure.catch(() => {});
    const state = setup.stateLost ? 'lost' : stateFile?.load();
    this.router = assemble(
      { ...setup, address, state, random: systemRandom },
      {
        transmit: (frame) => this.outbox.push(frame),
        deliver: (packet) => this.inbox.push(packet),
        emit: (event) => this.emit(event),
      },
    );
    stateFile?.open(this.router.save());
    this.applications.set(TEST.type, (packet) => this.emit(arrivalOf(packet)));
    this.drive((router, now) => router.tick(now));
  }

  get now(): number {
    return monotonicMs() - this.setup.originMs;
  }

  /** The UDP port of its link. */
  get port(): number {
    return this.link.port;
  }

  /** Sends a packet of one of the daemon's own applications. Returns the id that names it in events. */
  post(destination: Address, protocol: number, payload: Uint8Array): number {
    const id = FIRST_DAEMON_ID + (this.posted++ % FIRST_DAEMON_ID);
    this.send({ destination, protocol, id, payload });
    return id;
  }

  /** What the router answers to all these inputs is carried out once, at their end. */
  together(inputs: () => void): void {
    this.isBatching = true;
    try {
      inputs();
    } finally {
      this.isBatching = false;
    }
    this.drive(() => {});
  }

  send(packet: Packet): void {
    this.drive((router, now) => router.send(packet, now));
  }

  receive(frame: Frame): void {
    if (frame.from !== this.address) this.count('received');
    this.drive((router, now) => router.receive(frame, now));
  }

  unicastFailed(frame: Frame): void {
    this.drive((router, now) => router.unicastFailed(frame, now));
  }

  unsent(frame: OutgoingFrame): void {
    const event = lossOf(this.setup.registry.codecFor(this.setup.defense), frame, 'host');
    if (event) this.emit(event);
  }

  count(name: string): void {
    this.counters[name] = (this.counters[name] ?? 0) + 1;
  }

  stop(): void {
    this.stopped = true;
    this.alarm.cancel();
    this.attempt(() => this.router.stop(this.now));
    this.stateFile?.save(() => this.router.save(), true);
  }

  /** A user's plug-in that throws ends the node in order, and not from inside some socket's callback. */
  private attempt(action: () => void): boolean {
    try {
      action();
      return true;
    } catch (error) {
      if (!(error instanceof PluginFailure)) throw error;
      this.stopped = true;
      this.fail(error);
      return false;
    }
  }

  private drive(input: (router: Router, now: number) => void): void {
    if (this.stopped) return;
    const { router, now } = this;
    if (!this.attempt(() => input(router, now)) || this.isBatching) return;
    if (this.stateFile && this.outbox.length > 0 && router.revision !== this.savedRevision) {
      this.stateFile.save(() => router.save());
      this.savedRevision = router.revision;
    }
    for (const frame of this.outbox.splice(0)) this.link.send(frame);
    this.alarm.set(router.deadline, now);
    for (const packet of this.inbox.splice(0)) {
      this.count('delivered');
      this.applications.get(packet.protocol)?.(packet);
    }
  }

  private emit(event: NodeEvent): void {
    if (event.type === 'transmit') this.count('transmitted');
    else if (event.type === 'dropped' || event.type === 'refused' || event.type === 'malformed') this.count(event.type);
    for (const observer of this.observers) observer(event);
    this.report({ at: this.now, event });
  }
}
