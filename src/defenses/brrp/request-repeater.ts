/**
 * AODV's search sends seven requests, four of them rings. Without rings it would send three, and wait 11 s for the last.
 * So a request is repeated each NET_TRAVERSAL_TIME, which makes seven again.
 */
import type { Address } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import type { RouterEvent } from '../../core/events.ts';
import type { Node } from '../../core/plugin.ts';

/** Where both fall due together, this lets AODV's own retry go first. */
const LAG_MS = 1;

export class RequestRepeater {
  /** One for each search under way. */
  private readonly timers = new Map<Address, Timer>();

  constructor(private readonly node: Node) {}

  observe(event: RouterEvent): void {
    if (event.type !== 'searching' && event.type !== 'found' && event.type !== 'unreachable') return;
    this.timers.get(event.destination)?.cancel();
    this.timers.delete(event.destination);
    if (event.type === 'searching') this.schedule(event.destination);
  }

  private schedule(destination: Address): void {
    const { node } = this;
    const timer = node.after(node.parameters.netTraversalTimeMs + LAG_MS, () => {
      node.request(destination, node.parameters.netDiameter);
      this.schedule(destination);
    });
    this.timers.set(destination, timer);
  }
}
