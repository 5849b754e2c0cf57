/** Plays the server's cues at an even pace, a moment behind the network. */
import { KEPT, type RunInfo, type ViewEvent } from '../protocol.ts';
import { Scene } from './scene.ts';

/** Time for the server to put the events in order, and to send them. */
const LAG_MS = 350;
/** The share of its error that the clock makes up for with each batch, unless that is more than a jump's worth. */
const [STEERING, JUMP_MS] = [0.1, 1000];

export class EventBuffer {
  readonly scene: Scene;
  private waiting: ViewEvent[] = [];
  /** The network's time, less the page's. */
  private offsetMs = -Infinity;
  private latest = 0;

  constructor(setting: RunInfo) {
    this.scene = new Scene(setting);
  }

  add(now: number, cues: readonly ViewEvent[]): void {
    const error = now - performance.now() - this.offsetMs;
    this.offsetMs = Math.abs(error) > JUMP_MS ? now - performance.now() : this.offsetMs + STEERING * error;
    this.latest = now;
    this.waiting = [...this.waiting, ...cues].sort((a, b) => a.at - b.at);
    // A hidden page draws nothing, and must not pile cues up.
    this.advance();
  }

  advance(): Scene {
    const { scene, waiting } = this;
    scene.now = Math.max(scene.now, Math.min(performance.now() + this.offsetMs - LAG_MS, this.latest));
    const early = waiting.findIndex(({ at }) => at > Math.ceil(scene.now));
    for (const cue of waiting.splice(0, early < 0 ? waiting.length : early)) scene.apply(cue);
    scene.sweep();
    for (const span of scene.tallies.keys())
      if (span < scene.now / scene.setting.spanMs - KEPT.spans) scene.tallies.delete(span);
    return scene;
  }

  get isDrained(): boolean {
    return this.scene.now >= this.latest;
  }
}
