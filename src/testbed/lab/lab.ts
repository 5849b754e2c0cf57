/** Runs a plan on loopback: a meshwardd for each node, with this process as the air between them. */
import type { Socket } from 'node:dgram';
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { formatAddress } from '../../base/address.ts';
import { BadInput, Failure } from '../../base/errors.ts';
import type { PacketName } from '../../core/events.ts';
import { Channel } from '../../runtime/control/channel.ts';
import { listen } from '../../runtime/control/socket.ts';
import { codecFor, needsIdentity } from '../../runtime/node/assemble.ts';
import { isOutsider } from '../../runtime/node/choices.ts';
import { lossOf } from '../../runtime/node/events.ts';
import { LOADED } from '../../runtime/plugins/loaded.ts';
import { bindUdp, LOOPBACK } from '../../runtime/udp.ts';
import type { Host, Start } from '../conductor.ts';
import type { Result } from '../ledger/result.ts';
import { LiveConductor } from '../live/conductor.ts';
import type { Admitted, Intruder } from '../live/intruder.ts';
import { askTables, type LiveNetwork, type Tables } from '../live/network.ts';
import { type Observer, together } from '../observer.ts';
import { withAnchors } from '../scenario/anchors.ts';
import { addressOf, indexOf, type Plan, type PlannedNode } from '../scenario/plan.ts';
import { Air } from './air.ts';
import { LAB_SOCKET, makeLabFolder } from './folder.ts';
import { LabIdentities } from './identities.ts';
import { NodeProcess } from './node-process.ts';

/** Each takes about 70 MB. */
const MAX_PROCESSES = 300;
const PROGRESS_INTERVAL_MS = 250;
/** The air and the routers report every loss of theirs. A packet unheard of for this long was lost by the machine. */
const VANISHING = { afterMs: 5000, reason: 'host' } as const;

export type LabProgress =
  | { readonly phase: 'starting'; readonly ready: number; readonly total: number }
  | { readonly phase: 'running'; readonly nowMs: number; readonly sent: number; readonly delivered: number };

/** On a lab's socket. */
export type LabCommands = {
  vet(intruder: Intruder): null;
  inject(intruder: Intruder): Admitted;
};

export interface LabOptions extends Observer {
  progress?(progress: LabProgress): void;
  /** Is handed the network as it begins to play. */
  steer?(network: LiveNetwork): void;
  /** The file to which each daemon appends its session keys. */
  readonly keylog?: string;
  /** Ends the run early; `runLab` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Starting a process takes a while, so each life of each node gets its own beforehand. */
function livesOf(plan: Plan): number[] {
  const returns = plan.events.flatMap(({ atMs, action }) =>
    atMs <= plan.durationMs && 'node' in action && action.type !== 'stop' ? [action.node] : [],
  );
  return [...plan.nodes.keys(), ...returns];
}

export function checkLabLimits(plan: Plan): void {
  const { length } = livesOf(withAnchors(plan));
  if (length > MAX_PROCESSES) {
    throw new BadInput(
      `this needs ${length} processes, one for each node and restart; the limit is ${MAX_PROCESSES}. Use \`meshward sim\`.`,
    );
  }
}

export async function runLab(plan: Plan, options: LabOptions = {}): Promise<Result> {
  checkLabLimits(plan);
  const lab = new Lab(withAnchors(plan), options, makeLabFolder(), await bindUdp(LOOPBACK, 0));
  try {
    return await lab.run();
  } finally {
    await lab.close();
  }
}

interface ReadyProcess {
  readonly process: NodeProcess;
  readonly port: number;
}

interface ProcessHandle {
  readonly waiting: ReadyProcess[];
  current?: ReadyProcess;
  /** The last order given. Orders to a node are carried out one after another. */
  orders: Promise<unknown>;
}

class Lab implements Host, LiveNetwork {
  readonly conductor: LiveConductor;
  private readonly air: Air;
  private readonly seats: ProcessHandle[];
  private readonly processes: NodeProcess[] = [];
  private readonly failed: Promise<never>;
  private fail: (error: unknown) => void = () => {};
  private identities: LabIdentities | undefined;
  private closeSocket: (() => void) | undefined;
  private closed = false;

  constructor(
    private readonly plan: Plan,
    private readonly options: LabOptions,
    private readonly folder: string,
    private readonly socket: Socket,
  ) {
    const conductor = new LiveConductor(plan, VANISHING, together(options, { begin: () => options.steer?.(this) }));
    this.conductor = conductor;
    this.seats = plan.nodes.map(() => ({ waiting: [], orders: Promise.resolve() }));
    this.air = new Air(socket, plan, conductor.topology, conductor.scheduler, {
      atPresent: (action) => conductor.atPresent(action),
      sniff: (frame) => options.frame?.(conductor.scheduler.now, frame),
      lost(frame, reason) {
        const event = lossOf(codecFor(plan.defense), frame, reason);
        if (event) conductor.record(conductor.scheduler.now, frame.from, event);
      },
    });
    this.failed = new Promise((_, reject) => {
      this.fail = reject;
    });
    options.signal?.addEventListener('abort', () => this.fail(options.signal?.reason));
  }

  async run(): Promise<Result> {
    this.options.signal?.throwIfAborted();
    await Promise.race([this.prepareAll(), this.failed]);
    this.closeSocket = await listen(join(this.folder, LAB_SOCKET), (socket) => {
      const channel = new Channel(socket, socket);
      channel.serve<LabCommands>({
        vet: (intruder) => this.conductor.vet(intruder),
        inject: (intruder) => this.inject(intruder),
      });
      void channel.closed.then(() => socket.end());
    });
    this.reportProgress();
    await Promise.race([this.conductor.play(this), this.failed]);
    return this.conductor.ledger.result('run', this.conductor.scheduler.now);
  }

  async close(): Promise<void> {
    this.closed = true;
    this.conductor.halt();
    this.closeSocket?.();
    await Promise.all(this.processes.map((process) => process.stop()));
    this.socket.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  start(node: number, how: Start): void {
    const seat = this.seats[node] as ProcessHandle;
    const life = seat.waiting.shift() as ReadyProcess;
    const request = this.conductor.startRequest(node, how, this.plan.radio.linkFeedback);
    seat.current = life;
    this.air.attach(node, life.port);
    this.order(node, async ({ channel }) => {
      const { overhears } = await channel.call('start', request);
      if (seat.current === life) this.air.release(node, overhears);
    });
  }

  stop(node: number): void {
    this.air.detach(node);
    // The node's next life need not wait for this process to go.
    this.order(node, async (process) => {
      await process.channel.call('stop');
      void process.stop();
    });
    (this.seats[node] as ProcessHandle).current = undefined;
  }

  send(node: number, packet: PacketName, size: number): void {
    this.order(node, (process) => void this.watch(process, process.channel.call('send', { packet, size })));
  }

  tables(node: number): Promise<Tables> {
    return askTables(this.controlSocketOf(node));
  }

  async inject(intruder: Intruder): Promise<Admitted> {
    const { conductor } = this;
    const admitted = conductor.admit(intruder);
    const node = indexOf(admitted.address);
    this.seats[node] = { waiting: [], orders: Promise.resolve() };
    this.identities?.issue(conductor.topology.nodes.slice(node));
    await this.prepare(node);
    conductor.atPresent(() => {
      conductor.topology.setUp(node, true);
      this.start(node, 'first');
    });
    if (!conductor.topology.isUp(node)) throw new Failure('the run ended before the attacker could join');
    await this.seats[node].orders;
    return admitted;
  }

  private order(node: number, action: (process: NodeProcess) => unknown): void {
    const seat = this.seats[node] as ProcessHandle;
    const { process } = seat.current as ReadyProcess;
    seat.orders = this.watch(
      process,
      seat.orders.then(() => action(process)),
    );
  }

  /** If a call fails because its process died, the death is the better story. */
  private watch<T>(process: NodeProcess, call: Promise<T>): Promise<T | undefined> {
    return call.catch(async (error) => {
      this.fail((process.channel.isOpen ? undefined : await process.ended) ?? error);
      return undefined;
    });
  }

  private async prepareAll(): Promise<void> {
    const lives = livesOf(this.plan);
    if (needsIdentity(this.plan.defense)) this.identities = new LabIdentities(this.folder);
    this.identities?.issue(this.plan.nodes);
    const total = lives.length;
    let ready = 0;
    const work = async () => {
      for (let node = lives.shift(); node !== undefined && !this.closed; node = lives.shift()) {
        await this.prepare(node);
        this.options.progress?.({ phase: 'starting', ready: ++ready, total });
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() + 1 }, work));
  }

  async prepare(node: number): Promise<void> {
    if (this.closed) return;
    const { name, address, attack } = this.conductor.topology.nodes[node] as PlannedNode;
    const dotted = formatAddress(address);
    const returns =
      this.options.steer || this.plan.events.some(({ action }) => 'node' in action && action.node === node);
    const process = new NodeProcess(name, [
      `--address=${dotted}/16`,
      `--air=${LOOPBACK}:${this.socket.address().port}`,
      `--control=${this.controlSocketOf(node)}`,
      ...(this.identities && !isOutsider(attack) ? [`--identity=${this.identities.pathOf(address)}`] : []),
      ...LOADED.map(({ file }) => `--plugin=${file}`),
      ...(this.options.keylog === undefined ? [] : [`--keylog=${this.options.keylog}`]),
      ...(returns ? [`--state=${join(this.folder, dotted)}`] : []),
    ]);
    this.processes.push(process);
    process.channel.onNotice = ({ at, event }) => this.conductor.record(at, address, event);
    void process.ended.then((failure) => failure && this.fail(failure));
    const ready = await this.watch(process, process.channel.call('ready'));
    if (ready) this.seats[node]?.waiting.push({ process, port: ready.port });
  }

  private controlSocketOf(node: number): string {
    return join(this.folder, `${formatAddress(addressOf(node))}.sock`);
  }

  private reportProgress(): void {
    const { scheduler, ledger } = this.conductor;
    this.options.progress?.({
      phase: 'running',
      nowMs: scheduler.now,
      sent: ledger.totals.sent,
      delivered: ledger.totals.delivered,
    });
    scheduler.after(PROGRESS_INTERVAL_MS, () => this.reportProgress());
  }
}
