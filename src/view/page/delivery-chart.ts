/** Delivery: of the packets that were sent at each time, the share that has arrived. */
import type { ViewEventOf } from '../protocol.ts';
import { COLOURS } from './colours.ts';
import { clockText, find, Surface, setText } from './dom.ts';
import type { Scene } from './scene.ts';

/** A span is shown once its last packet has had this long to arrive. */
const PATIENCE_MS = 400;
/** The percentage in large print covers about this much time. */
const RECENT_MS = 3000;
const REDRAW_MS = 200;
const BANDS = { arrived: `${COLOURS.chart}55`, late: `${COLOURS.trouble}66`, missing: `${COLOURS.attack}48` };

type SpanEvent = ViewEventOf<'count'>;
type Times = readonly [fromMs: number, toMs: number];

export class DeliveryChart {
  private readonly surface: Surface;
  private drawn: { scene: Scene; step: number } | undefined;

  constructor(onResize: () => void) {
    this.surface = new Surface(find('.delivery canvas'), () => {
      this.drawn = undefined;
      onResize();
    });
  }

  draw(scene: Scene, times: Times): void {
    const { spanMs, durationMs } = scene.runInfo;
    const step = scene.now >= durationMs ? Infinity : Math.floor(scene.now / REDRAW_MS);
    if (this.drawn?.scene === scene && this.drawn.step === step) return;
    this.drawn = { scene, step };
    const settled = step === Infinity ? Math.ceil(durationMs / spanMs) : Math.floor((scene.now - PATIENCE_MS) / spanMs);
    const counts = [...scene.counts.values()].filter(({ span }) => span < settled && span * spanMs >= times[0]);
    const spans = Math.ceil(RECENT_MS / spanMs);
    const recent = counts.filter(({ span }) => span >= settled - spans);
    showFigure(recent, spans * spanMs);
    this.plot(scene, counts, times);
  }

  private plot({ now, runInfo: { spanMs } }: Scene, counts: readonly SpanEvent[], [fromMs, toMs]: Times): void {
    const { width, height, em } = this.surface;
    const pen = this.surface.blank();
    const [left, right, top, bottom, below] = [2.9 * em, width - 2, 0.5 * em, height - 1.3 * em, height - 0.5 * em];
    const x = (atMs: number) => Math.round(left + ((Math.min(atMs, toMs) - fromMs) / (toMs - fromMs)) * (right - left));
    const y = (share: number) => bottom - share * (bottom - top);
    const box = (fillStyle: string, ...rectangle: [number, number, number, number]) =>
      Object.assign(pen, { fillStyle }).fillRect(...rectangle);
    const label = (text: string, textAlign: string, ...at: [number, number]) =>
      Object.assign(pen, { fillStyle: COLOURS.muted, textAlign }).fillText(text, ...at);

    Object.assign(pen, { font: `${0.78 * em}px system-ui, sans-serif`, textBaseline: 'middle' });
    for (const share of [0, 0.5, 1]) {
      box(COLOURS.faint, left, y(share), right - left, 1);
      label(`${100 * share} %`, 'right', left - 0.3 * em, y(share));
    }
    label(clockText(fromMs).slice(0, -2), 'left', left, below);
    label(clockText(toMs).slice(0, -2), 'right', right, below);
    let keyAt = (left + right) / 2 - 5.7 * em;
    for (const [words, colour] of Object.entries(BANDS)) {
      box(colour, keyAt, below - 0.3 * em, 0.6 * em, 0.6 * em);
      label(words, 'left', keyAt + 0.8 * em, below);
      keyAt += pen.measureText(words).width + 1.4 * em;
    }

    for (const { span, sent, delivered, late } of counts) {
      const [from, length] = [x(span * spanMs), x((span + 1) * spanMs) - x(span * spanMs)];
      const [level, prompt] = [y(delivered / sent), y((delivered - late) / sent)];
      box(BANDS.missing, from, top, length, level - top);
      box(BANDS.late, from, level, length, prompt - level);
      box(BANDS.arrived, from, prompt, length, bottom - prompt);
      box(COLOURS.chart, from, level - 1, length, 2.5);
    }
    box(COLOURS.muted, x(Math.max(now, fromMs)), top, 1, bottom - top);
  }
}

function showFigure(counts: readonly SpanEvent[], ms: number): void {
  const sum = (key: 'sent' | 'delivered') => counts.reduce((total, count) => total + count[key], 0);
  const [sent, delivered, figure] = [sum('sent'), sum('delivered'), find('.figure output')];
  const words = `${delivered} of ${sent} arrived\nin the last ${ms / 1000} s`;
  setText(figure, sent > 0 ? `${Math.floor((100 * delivered) / sent)} %` : '–');
  setText(find('.figure span'), sent > 0 ? words : 'no packets lately');
  figure.className = delivered >= 0.9 * sent ? 'arrival' : delivered >= 0.5 * sent ? 'trouble' : 'attack';
}
