/** The open pages, and what one that opens later must be told to catch up. */
import type { Writable } from 'node:stream';
import { KEPT, keyOf, type ServerMessage, type ViewEvent } from './protocol.ts';

/** A page that falls so far behind is cut off. It connects again, and catches up. */
const MAX_BACKLOG_BYTES = 16 * 2 ** 20;

export class Subscribers {
  private readonly pages = new Set<Writable>();
  private opening: ServerMessage | undefined;
  private pause: ServerMessage | undefined;
  /** Bounded by the network's size, and by the spans that the chart shows. */
  private readonly facts = new Map<string, ViewEvent>();
  private lines: ViewEvent[] = [];
  private now = 0;

  join(page: Writable): void {
    this.pages.add(page);
    page.on('close', () => this.pages.delete(page));
    const past: ServerMessage = { type: 'events', now: this.now, events: [...this.facts.values(), ...this.lines] };
    for (const message of [this.opening, this.opening && past, this.pause]) if (message) page.write(wire(message));
  }

  tell(message: ServerMessage): void {
    this.remember(message);
    if (this.pages.size === 0) return;
    const text = wire(message);
    for (const page of this.pages) {
      if (page.writableLength > MAX_BACKLOG_BYTES) page.destroy();
      else page.write(text);
    }
  }

  dismiss(): void {
    for (const page of this.pages) page.end();
    this.pages.clear();
  }

  private remember(message: ServerMessage): void {
    this.pause = message.type === 'pause' ? message : undefined;
    if (message.type === 'begin') {
      [this.opening, this.lines, this.now] = [message, [], 0];
      this.facts.clear();
    } else if (message.type === 'events') {
      this.now = message.now;
      for (const event of message.events) this.keep(event);
    }
  }

  private keep(event: ViewEvent): void {
    const key = keyOf(event);
    if (event.type === 'story' && this.lines.push(event) > KEPT.lines) this.lines.shift();
    if (key === undefined) return;
    if (event.type === 'link' && event.state === 'none') this.facts.delete(key);
    else this.facts.set(key, event);
    if (event.type !== 'count') return;
    for (const [oldKey, old] of this.facts)
      if (old.type === 'count' && old.span < event.span - KEPT.spans) this.facts.delete(oldKey);
  }
}

/** As a server-sent event. */
const wire = (message: ServerMessage): string => `data: ${JSON.stringify(message)}\n\n`;
