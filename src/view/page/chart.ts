/** Delivery: of the packets that were sent at each time, the share that has arrived. */
import { COLOURS } from './colours.ts';
import { clockText, find, Surface, setText } from './dom.ts';
import type { Scene } from './scene.ts';

/** A span is shown once its last packet has had this long to arrive. */
const PATIENCE_MS = 400;
/** The large figure covers about this time. */
const RECENT_MS = 3000;

const BANDS = { arrived: `${COLOURS.chart}55`, late: `${COLOURS.trouble}66`, missing: `${COLOURS.attack}48` };

export class Chart {
  private readonly surface: Surface;
  private readonly figure = find('.figure output');
  private readonly words = find('.figure span');

  constructor(onResize: () => void) {
    this.surface = new Surface(find('.delivery canvas'), onResize);
  }

  draw(scene: Scene, [fromMs, toMs]: readonly [number, number]): void {
    const { spanMs, durationMs } = scene.setting;
    const settled = scene.now >= durationMs ? Infinity : Math.floor((scene.now - PATIENCE_MS) / spanMs);
    const tallies = [...scene.tallies.values()]
      .filter(({ span }) => span < settled && span * spanMs >= fromMs)
      .sort((a, b) => a.span - b.span);
    const spans = Math.ceil(RECENT_MS / spanMs);
    const recent = tallies.filter(({ span }) => span >= Math.min(settled, Math.ceil(durationMs / spanMs)) - spans);
    const [sent, delivered] = (['sent', 'delivered'] as const).map((key) =>
      recent.reduce((sum, tally) => sum + tally[key], 0),
    ) as [number, number];
    setText(this.figure, sent > 0 ? `${Math.floor((100 * delivered) / sent)} %` : '–');
    setText(
      this.words,
      sent > 0
        ? `${delivered} of ${sent} have arrived,\nof the last ${(spans * spanMs) / 1000} s`
        : 'no packets lately',
    );
    this.figure.className =
      sent === 0 ? '' : delivered >= 0.9 * sent ? 'arrival' : delivered >= 0.5 * sent ? 'trouble' : 'attack';

    const { width, height, em } = this.surface;
    const pen = this.surface.blank();
    const [left, right, top, bottom] = [2.9 * em, width - 2, 0.5 * em, height - 1.3 * em];
    const x = (atMs: number) => left + ((Math.min(atMs, toMs) - fromMs) / (toMs - fromMs)) * (right - left);
    const y = (share: number) => bottom - share * (bottom - top);
    const box = (colour: string, ...rectangle: [number, number, number, number]) =>
      Object.assign(pen, { fillStyle: colour }).fillRect(...rectangle);
    const label = (text: string, textAlign: string, ...at: [number, number]) =>
      Object.assign(pen, { fillStyle: COLOURS.muted, textAlign }).fillText(text, ...at);
    Object.assign(pen, { font: `${0.78 * em}px system-ui, sans-serif`, textBaseline: 'middle' });
    for (const share of [0, 0.5, 1]) {
      box(COLOURS.faint, left, y(share), right - left, 1);
      label(`${100 * share} %`, 'right', left - 0.3 * em, y(share));
    }
    label(clockText(fromMs).slice(0, -2), 'left', left, bottom + 0.8 * em);
    label(clockText(toMs).slice(0, -2), 'right', right, bottom + 0.8 * em);
    let keyAt = (left + right) / 2 - 5.7 * em;
    for (const [words, colour] of Object.entries(BANDS)) {
      box(colour, keyAt, bottom + 0.5 * em, 0.6 * em, 0.6 * em);
      label(words, 'left', keyAt + 0.8 * em, bottom + 0.8 * em);
      keyAt += pen.measureText(words).width + 1.4 * em;
    }
    for (const { span, sent, delivered, late } of tallies) {
      const [from, to, level] = [Math.round(x(span * spanMs)), Math.round(x((span + 1) * spanMs)), y(delivered / sent)];
      box(BANDS.missing, from, top, to - from, level - top);
      const prompt = y((delivered - late) / sent);
      box(BANDS.late, from, level, to - from, prompt - level);
      box(BANDS.arrived, from, prompt, to - from, bottom - prompt);
      box(COLOURS.chart, from, level - 1, to - from, 2.5);
    }
    box(COLOURS.muted, x(Math.max(scene.now, fromMs)), top, 1, bottom - top);
  }
}
