/** A clock and its timers. It moves only when told to, so it serves virtual and real time alike. */

export interface Timer {
  cancel(): void;
}

class ScheduledAction implements Timer {
  constructor(
    readonly dueAt: number,
    private readonly order: number,
    public action: (() => void) | undefined,
  ) {}

  cancel(): void {
    this.action = undefined;
  }

  precedes(other: ScheduledAction): boolean {
    return this.dueAt < other.dueAt || (this.dueAt === other.dueAt && this.order < other.order);
  }
}

const FIRST_SWEEP_SIZE = 1024;

/** Times are milliseconds. Timers that are due together run in the order in which they were set. */
export class Scheduler {
  /** A binary heap. A cancelled timer leaves it when it would have been due, or when the heap has doubled. */
  private heap: ScheduledAction[] = [];
  private sweepSize = FIRST_SWEEP_SIZE;
  private count = 0;

  constructor(public now = 0) {}

  /** When the next timer is due; infinity if none is set. */
  get deadline(): number {
    while (this.heap[0] && !this.heap[0].action) this.pop();
    return this.heap[0]?.dueAt ?? Number.POSITIVE_INFINITY;
  }

  every(intervalMs: number, action: () => void): void {
    this.after(intervalMs, () => {
      action();
      this.every(intervalMs, action);
    });
  }

  after(delayMs: number, action: () => void): Timer {
    return this.at(this.now + delayMs, action);
  }

  at(dueAt: number, action: () => void): Timer {
    if (this.heap.length >= this.sweepSize) this.sweep();
    const entry = new ScheduledAction(dueAt, this.count++, action);
    const { heap } = this;
    let at = heap.length;
    while (at > 0) {
      const parent = heap[(at - 1) >> 1] as ScheduledAction;
      if (!entry.precedes(parent)) break;
      heap[at] = parent;
      at = (at - 1) >> 1;
    }
    heap[at] = entry;
    return entry;
  }

  /** Lets time pass. Each timer sees the clock at its due time, unless the clock was set later than that. */
  runUntil(time: number): void {
    while (this.step(time));
    if (time > this.now) this.now = time;
  }

  /** Runs the next timer alone, if it is due by then. Returns whether there was one. */
  step(time: number): boolean {
    if (this.deadline > time || this.heap.length === 0) return false;
    const entry = this.pop();
    if (entry.dueAt > this.now) this.now = entry.dueAt;
    entry.action?.();
    return true;
  }

  /** Removes the cancelled timers. The rest are sorted, since a sorted array is a valid heap. */
  private sweep(): void {
    this.heap = this.heap.filter(({ action }) => action).sort((a, b) => (a.precedes(b) ? -1 : 1));
    this.sweepSize = Math.max(FIRST_SWEEP_SIZE, 2 * this.heap.length);
  }

  private pop(): ScheduledAction {
    const { heap } = this;
    const first = heap[0] as ScheduledAction;
    const last = heap.pop() as ScheduledAction;
    if (heap.length === 0) return first;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && (heap[child + 1] as ScheduledAction).precedes(heap[child] as ScheduledAction))
        child++;
      if (last.precedes(heap[child] as ScheduledAction)) break;
      heap[at] = heap[child] as ScheduledAction;
      at = child;
    }
    heap[at] = last;
    return first;
  }
}
