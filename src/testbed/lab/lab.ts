/** Runs a plan on loopback: a meshwardd for each node, with this process as the air between them. */
import type { Socket } from 'node:dgram';
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { formatAddress } from '../../base/address.ts';
import { BadInput, Failure } from '../../base/errors.ts';
import type { PacketName } from '../../core/events.ts';
import { Channel } from '../../runtime/control/channel.ts';
import type { ProcessApi } from '../../runtime/control/protocol.ts';
import { listen } from '../../runtime/control/socket.ts';
import { isOutsider } from '../../runtime/node/choices.ts';
import { bindUdp, LOOPBACK } from '../../runtime/udp.ts';
import type { Host, Start } from '../conductor.ts';
import type { Result } from '../ledger/result.ts';
import { LiveConductor } from '../live/conductor.ts';
import type { Admitted, Intruder } from '../live/intruder.ts';
import type { LiveNetwork } from '../live/network.ts';
import { NodeHandle } from '../live/node-handle.ts';
import { type Observer, together } from '../observer.ts';
import { withAnchors } from '../scenario/anchors.ts';
import type { Plan, PlannedNode } from '../scenario/plan.ts';
import { Air } from './air.ts';
import { LAB_SOCKET, makeLabFolder } from './folder.ts';
import { LabIdentities } from './identities.ts';
import { NodeProcess } from './node-process.ts';

/** Each process takes about 70 MB. */
const MAX_PROCESSES = 300;
const PROGRESS_INTERVAL_MS = 250;
/** The air and the routers report every loss of theirs. A packet unheard of for this long was lost by the machine. */
const VANISHING = { afterMs: 5000, reason: 'host' } as const;

export type LabProgress =
  | { readonly phase: 'starting'; readonly ready: number; readonly total: number }
  | { readonly phase: 'running'; readonly nowMs: number; readonly sent: number; readonly delivered: number };

/** What `meshward inject` asks on a lab's socket. */
export type LabCommands = {
  vet(intruder: Intruder): void;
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

/** Starting a process takes a while, so each start of each node gets its own beforehand. Returns a node for each. */
function startsOf(plan: Plan): number[] {
  const returns = plan.events.flatMap(({ atMs, action }) =>
    atMs <= plan.durationMs && 'node' in action && action.type !== 'stop' ? [action.node] : [],
  );
  return [...plan.nodes.keys(), ...returns];
}

export function checkLabLimits(plan: Plan): void {
  const { length } = startsOf(withAnchors(plan));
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

class ProcessHandle extends NodeHandle<ProcessApi> {
  /** Processes for the node's coming starts. */
  readonly waiting: ReadyProcess[] = [];
  current?: ReadyProcess;
}

class Lab implements Host, LiveNetwork {
  readonly conductor: LiveConductor;
  private readonly air: Air;
  readonly handles: ProcessHandle[];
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
    this.conductor = new LiveConductor(plan, together(options, { begin: () => options.steer?.(this) }), VANISHING);
    this.air = new Air(socket, this.conductor);
    this.failed = new Promise((_, reject) => {
      this.fail = reject;
    });
    this.handles = plan.nodes.map(() => new ProcessHandle(this.fail));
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
    const { scheduler, ledger } = this.conductor;
    scheduler.every(PROGRESS_INTERVAL_MS, () => {
      const { sent, delivered } = ledger.totals;
      this.options.progress?.({ phase: 'running', nowMs: scheduler.now, sent, delivered });
    });
    await Promise.race([this.conductor.play(this), this.failed]);
    return this.conductor.result('run');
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
    const handle = this.handles[node] as ProcessHandle;
    const ready = handle.waiting.shift() as ReadyProcess;
    const request = this.conductor.startRequest(node, how, this.plan.radio.linkFeedback);
    [handle.current, handle.channel] = [ready, ready.process.channel];
    this.air.attach(node, ready.port);
    void handle.order(async (daemon) => {
      const { overhears } = await daemon.call('start', request);
      if (handle.current === ready) this.air.release(node, overhears);
    });
  }

  stop(node: number): void {
    const handle = this.handles[node] as ProcessHandle;
    const { process } = handle.current as ReadyProcess;
    this.air.detach(node);
    // The node's next start need not wait for this process to go.
    void handle.order((daemon) => daemon.call('stop').then(() => void process.stop()));
    handle.current = handle.channel = undefined;
  }

  send(node: number, packet: PacketName, size: number): void {
    this.handles[node]?.send(packet, size);
  }

  async inject(intruder: Intruder): Promise<Admitted> {
    const { conductor } = this;
    const admitted = conductor.admit(intruder);
    const node = this.handles.push(new ProcessHandle(this.fail)) - 1;
    this.identities?.issue(conductor.topology.nodes.slice(node));
    await this.prepare(node);
    conductor.intervene({ type: 'start', node });
    if (!conductor.topology.isUp(node)) throw new Failure('the run ended before the attacker could join');
    // This is carried out once the start has been.
    await this.handles[node]?.order(() => {});
    return admitted;
  }

  private async prepareAll(): Promise<void> {
    const starts = startsOf(this.plan);
    if (this.plan.registry.needsIdentity(this.plan.defense)) this.identities = new LabIdentities(this.folder);
    this.identities?.issue(this.plan.nodes);
    const total = starts.length;
    let ready = 0;
    const work = async () => {
      for (let node = starts.shift(); node !== undefined && !this.closed; node = starts.shift()) {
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
      `--control=${join(this.folder, `${dotted}.sock`)}`,
      ...(this.identities && !isOutsider(attack) ? [`--identity=${this.identities.pathOf(address)}`] : []),
      ...this.plan.registry.files.map(({ path }) => `--plugin=${path}`),
      ...(this.options.keylog === undefined ? [] : [`--keylog=${this.options.keylog}`]),
      ...(returns ? [`--state=${join(this.folder, dotted)}`] : []),
    ]);
    this.processes.push(process);
    process.channel.onNotice = ({ at, event }) => this.conductor.record(at, address, event);
    void process.ended.then((failure) => failure && this.fail(failure));
    // If the call fails because the process has died, its last words say more.
    const { port } = await process.channel.call('ready').catch(async (error) => {
      throw (process.channel.isOpen ? undefined : await process.ended) ?? error;
    });
    this.handles[node]?.waiting.push({ process, port });
  }
}
