/** Sends HELLOs, and reads their interval (RFC 3561, section 6.9). */
import { BROADCAST } from '../../base/address.ts';
import { DEFAULT_HELLO_INTERVAL_MS } from '../aodv/parameters.ts';
import { isQuiet, type RouterContext } from '../context.ts';
import { extend, extensionOf } from '../wire/layout.ts';
import { HELLO_INTERVAL, plainReply, type Rrep } from '../wire/messages.ts';

/** Each HELLO comes up to this share of the interval early, so that neighbours do not fall into step. */
const JITTER = 0.1;
/** A HELLO cannot make us wait longer than this between two of them, nor keep us busy with a shorter time. */
const INTERVAL_MS = { least: 10, most: 600_000 };

export function intervalOf(hello: Rrep): number {
  const told = extensionOf(hello, HELLO_INTERVAL)?.intervalMs ?? DEFAULT_HELLO_INTERVAL_MS;
  return Math.min(Math.max(told, INTERVAL_MS.least), INTERVAL_MS.most);
}

export class Hellos {
  private running = false;
  private activeUntil = Number.NEGATIVE_INFINITY;
  private dueAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly context: RouterContext) {
    this.startIfAlways();
  }

  startIfAlways(): void {
    if (this.context.parameters.hello === 'always' && !this.running) this.start();
  }

  /** The node is part of an active route. */
  carriedData(): void {
    this.activeUntil = this.context.clock.now + this.context.parameters.activeRouteTimeoutMs;
    if (this.context.parameters.hello && !this.running) this.start();
  }

  /** Any broadcast does a HELLO's job, except where HELLOs are wanted for their own sake. */
  sentBroadcast(): void {
    if (this.context.parameters.hello === true) this.postpone();
  }

  private postpone(): void {
    const { clock, parameters, random } = this.context;
    this.dueAt = clock.now + parameters.helloIntervalMs * (1 - JITTER * random.fraction());
  }

  private start(): void {
    const { clock, parameters, random } = this.context;
    this.running = true;
    clock.after(random.fraction() * parameters.helloIntervalMs, () => this.beat());
  }

  private beat(): void {
    const { clock, parameters } = this.context;
    this.running = parameters.hello === 'always' || clock.now < this.activeUntil;
    if (!this.running) return;
    if (clock.now >= this.dueAt) {
      this.send();
      this.postpone();
    }
    clock.at(this.dueAt, () => this.beat());
  }

  /** Returns false if the node must keep quiet. */
  send(): boolean {
    if (isQuiet(this.context)) return false;
    const { address, sequence, parameters } = this.context;
    const intervalMs = Math.ceil(parameters.helloIntervalMs);
    const hello = plainReply({
      hopCount: 0,
      destination: address,
      destinationSequence: sequence,
      originator: address,
      lifetimeMs: Math.min(parameters.allowedHelloLoss * intervalMs, 0xffffffff),
    });
    const usual = intervalMs === DEFAULT_HELLO_INTERVAL_MS;
    this.context.transmit(BROADCAST, usual ? hello : extend(hello, HELLO_INTERVAL.of({ intervalMs })));
    return true;
  }
}
