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
    const past: ServerMessage = { type: 'cues', now: this.now, cues: [...this.facts.values(), ...this.lines] };
    for (const bulletin of [this.opening, this.opening && past, this.pause]) if (bulletin) page.write(wire(bulletin));
  }

  tell(bulletin: ServerMessage): void {
    this.remember(bulletin);
    if (this.pages.size === 0) return;
    const text = wire(bulletin);
    for (const page of this.pages) {
      if (page.writableLength > MAX_BACKLOG_BYTES) page.destroy();
      else page.write(text);
    }
  }

  dismiss(): void {
    for (const page of this.pages) page.end();
    this.pages.clear();
  }

  private remember(bulletin: ServerMessage): void {
    this.pause = bulletin.type === 'pause' ? bulletin : undefined;
    if (bulletin.type === 'begin') {
      [this.opening, this.lines, this.now] = [bulletin, [], 0];
      this.facts.clear();
    } else if (bulletin.type === 'cues') {
      this.now = bulletin.now;
      for (const cue of bulletin.cues) this.keep(cue);
    }
  }

  private keep(cue: ViewEvent): void {
    const key = keyOf(cue);
    if (cue.type === 'story' && this.lines.push(cue) > KEPT.lines) this.lines.shift();
    if (key === undefined) return;
    if (cue.type === 'link' && cue.state === 'none') this.facts.delete(key);
    else this.facts.set(key, cue);
    if (cue.type === 'tally') this.forgetSpansBefore(cue.span - KEPT.spans);
  }

  private forgetSpansBefore(span: number): void {
    for (const [key, cue] of this.facts) if (cue.type === 'tally' && cue.span < span) this.facts.delete(key);
  }
}

/** As a server-sent event. */
const wire = (bulletin: ServerMessage): string => `data: ${JSON.stringify(bulletin)}\n\n`;
