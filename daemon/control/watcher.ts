/** A client of the control socket, which is spared the events that a person could not follow. */
import { RateLimit } from '../../src/base/rate-limit.ts';
import { Channel } from '../../src/runtime/control/channel.ts';
import type { TimedEvent } from '../../src/runtime/control/protocol.ts';
import type { NodeEvent } from '../../src/runtime/node/events.ts';

/** For each type of event, so that a flood of one hides no other. */
const EVENTS_PER_SECOND = 20;

/** HELLOs go by the clock, not by the traffic, and show that the node is alive. */
function isPerPacket(event: NodeEvent): boolean {
  return event.type === 'transmit' ? event.traffic !== 'hello' : event.type === 'queued' || event.type === 'delivered';
}

export class Watcher extends Channel {
  wantsAll = false;
  private readonly clock = { now: 0 };
  private readonly types = new Map<NodeEvent['type'], { limit: RateLimit; leftOut: number }>();

  override notify(timed: TimedEvent): void {
    if (this.wantsAll) super.notify(timed);
    else if (!isPerPacket(timed.event)) this.notifyWithinLimit(timed);
  }

  private notifyWithinLimit(timed: TimedEvent): void {
    const { type } = timed.event;
    this.clock.now = timed.at;
    const state = this.types.get(type) ?? { limit: new RateLimit(this.clock, EVENTS_PER_SECOND), leftOut: 0 };
    this.types.set(type, state);
    if (state.limit.take()) {
      super.notify(state.leftOut > 0 ? { ...timed, leftOut: state.leftOut } : timed);
      state.leftOut = 0;
    } else state.leftOut++;
  }
}
