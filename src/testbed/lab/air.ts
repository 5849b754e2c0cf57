/** The air of `meshward run`: the radio model in real time, which the daemons reach through one UDP socket on loopback. */
import type { Socket } from 'node:dgram';
import type { OutgoingFrame } from '../../core/wire/frame.ts';
import { fromAir, toAir } from '../../runtime/air-protocol.ts';
import { LOOPBACK } from '../../runtime/udp.ts';
import type { LiveConductor } from '../live/conductor.ts';
import type { Medium } from '../radio/medium.ts';

/** Frames that wait for one node to start. Any more are lost. */
const MAX_HELD_FRAMES = 1024;

interface AttachedNode {
  readonly port: number;
  readonly overhears: boolean;
  /** Frames that wait for its process to start: in the plan, a start takes no time. */
  readonly held?: OutgoingFrame[];
}

export class Air {
  private readonly medium: Medium;
  private readonly radios = new Map<number, AttachedNode>();
  /** The running nodes, by their ports. As on a real radio, a frame may give any address as its sender's. */
  private readonly senders = new Map<number, number>();
  /** The ports of stopped processes, whose last frames may still come. At most one for each process of the run. */
  private readonly retired = new Set<number>();

  constructor(
    private readonly socket: Socket,
    private readonly conductor: LiveConductor,
  ) {
    this.medium = conductor.mediumFor({
      overhears: (node) => this.radios.get(node)?.overhears ?? false,
      receive: (node, frame) => this.send(node, frame, false),
      failed: (node, frame) => this.send(node, frame, true),
    });
    socket.on('message', (datagram, { port }) => {
      const frame = fromAir(datagram);
      if (!frame) return;
      conductor.atPresent(() => {
        const node = this.senders.get(port);
        if (node !== undefined) this.medium.transmit(node, frame);
        else if (this.retired.has(port)) conductor.lost(frame, 'nodeDown');
      });
    });
  }

  /** Frames for the node are held until `release`. */
  attach(node: number, port: number): void {
    this.radios.set(node, { port, overhears: false, held: [] });
    this.senders.set(port, node);
  }

  release(node: number, overhears: boolean): void {
    const { port, held = [] } = this.radios.get(node) as AttachedNode;
    this.radios.set(node, { port, overhears });
    for (const frame of held) this.send(node, frame, false);
  }

  detach(node: number): void {
    const { port, held = [] } = this.radios.get(node) as AttachedNode;
    for (const frame of held) this.conductor.lost(frame, 'nodeDown');
    this.senders.delete(port);
    this.retired.add(port);
    this.radios.delete(node);
    this.medium.clear(node);
  }

  private send(node: number, frame: OutgoingFrame, failed: boolean): void {
    const radio = this.radios.get(node);
    if (!radio) return;
    const lose = () => this.conductor.lost(frame, 'host');
    if (radio.held && !failed) {
      if (radio.held.length < MAX_HELD_FRAMES) radio.held.push(frame);
      else lose();
    } else this.socket.send(toAir(frame, failed), radio.port, LOOPBACK, (error) => error && lose());
  }
}
