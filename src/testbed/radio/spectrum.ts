/** One channel that all nodes share: what each of them senses on it, and which frame it can receive. */
import type { Clock } from '../../base/cache.ts';
import type { RadioLink } from './topology.ts';

/** Names one burst on the air. */
export type Burst = number;

const NOTHING: Burst = 0;

interface Antenna {
  /** Until then it sends, or hears someone send. */
  noiseUntil: number;
  /** Until then it has been told to keep quiet, by a neighbour that is receiving. */
  reservedUntil: number;
  /** The burst that it has heard from the start, with no other over it. */
  clear: Burst;
}

/** With `shared` off, nobody senses or disturbs anybody. */
export class Spectrum {
  private readonly antennas: Antenna[] = [];
  private bursts = NOTHING;

  constructor(
    private readonly clock: Clock,
    private readonly shared: boolean,
  ) {}

  /** Carrier sense. */
  busyUntil(node: number): number {
    const { noiseUntil, reservedUntil } = this.antenna(node);
    return Math.max(noiseUntil, reservedUntil);
  }

  /** Where two bursts overlap, both are lost. A node that sends hears nothing. */
  send(node: number, hearers: readonly RadioLink[], until: number): Burst {
    const burst = ++this.bursts;
    if (!this.shared) return burst;
    this.disturb(node, NOTHING, until);
    for (const { to } of hearers) this.disturb(to, burst, until);
    return burst;
  }

  /** Whether the node has received the whole burst undisturbed. Ask when the burst ends. */
  hasReceived(node: number, burst: Burst): boolean {
    return !this.shared || this.antenna(node).clear === burst;
  }

  /** A receiver asks its neighbours to keep quiet. It cannot while it must keep quiet itself. */
  reserve(receiver: number, hearers: readonly RadioLink[], until: number): boolean {
    if (!this.shared) return true;
    if (this.antenna(receiver).reservedUntil > this.clock.now) return false;
    for (const { to } of hearers) this.antenna(to).reservedUntil = Math.max(this.antenna(to).reservedUntil, until);
    return true;
  }

  private disturb(node: number, burst: Burst, until: number): void {
    const antenna = this.antenna(node);
    antenna.clear = antenna.noiseUntil > this.clock.now ? NOTHING : burst;
    if (until > antenna.noiseUntil) antenna.noiseUntil = until;
  }

  private antenna(node: number): Antenna {
    while (this.antennas.length <= node) this.antennas.push({ noiseUntil: 0, reservedUntil: 0, clear: NOTHING });
    return this.antennas[node] as Antenna;
  }
}
