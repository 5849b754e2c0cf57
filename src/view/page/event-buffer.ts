/** Plays the server's events at an even pace, a moment behind the network. */
import { KEPT, type ViewEvent } from '../protocol.ts';
import type { Scene } from './scene.ts';

/** Time for the server to put the events in order, and to send them. */
const LAG_MS = 350;
/** The share of its error that the clock makes up for with each batch, unless that is more than a jump's worth. */
const [STEERING, JUMP_MS] = [0.1, 1000];

export class EventBuffer {
  private waiting: ViewEvent[] = [];
  /** The network's time, less the page's. */
  private offsetMs = -Infinity;
  private latest = 0;

  constructor(readonly scene: Scene) {}

  add(now: number, events: readonly ViewEvent[]): void {
    const error = now - performance.now() - this.offsetMs;
    this.offsetMs = Math.abs(error) > JUMP_MS ? now - performance.now() : this.offsetMs + STEERING * error;
    this.latest = now;
    this.waiting = [...this.waiting, ...events].sort((a, b) => a.at - b.at);
    // A hidden page draws nothing, and must not pile events up.
    this.advance();
  }

  advance(): Scene {
    const { scene, waiting } = this;
    scene.now = Math.max(scene.now, Math.min(performance.now() + this.offsetMs - LAG_MS, this.latest));
    const early = waiting.findIndex(({ at }) => at > Math.ceil(scene.now));
    for (const event of waiting.splice(0, early < 0 ? waiting.length : early)) scene.apply(event);
    scene.sweep();
    for (const span of scene.counts.keys())
      if (span < scene.now / scene.runInfo.spanMs - KEPT.spans) scene.counts.delete(span);
    return scene;
  }

  get isDrained(): boolean {
    return this.scene.now >= this.latest;
  }
}
