/** Clocks and a timer for the hosts that run in real time. */

/** The longest delay that setTimeout takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** A clock that is the same in every process of a machine, and is never set back. */
export function monotonicMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

/** Milliseconds since this process began. */
export const PROCESS_CLOCK = {
  get now(): number {
    return performance.now();
  },
};

/** One timer that follows a moving deadline. It may ring early; whoever it wakes sets it again. */
export class Alarm {
  private timer: NodeJS.Timeout | undefined;
  private dueAt = Infinity;

  constructor(private readonly ring: () => void) {}

  set(deadline: number, now: number): void {
    if (deadline >= this.dueAt) return;
    this.cancel();
    this.dueAt = deadline;
    this.timer = setTimeout(
      () => {
        this.dueAt = Infinity;
        this.ring();
      },
      Math.min(Math.ceil(deadline - now), MAX_DELAY_MS),
    );
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.dueAt = Infinity;
  }
}
