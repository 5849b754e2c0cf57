/** The few words that say what a node has just done, or what is held against a link. */
import type { Position } from '../../base/track.ts';
import type { ViewEventOf } from '../protocol.ts';
import { make, moveTo, type Surface } from './dom.ts';
import { between, type ScreenPlacement } from './painter.ts';
import type { Scene } from './scene.ts';

/** About how much room a label takes, in ems. Measuring it would make the browser lay the page out. */
const SIZE = { letter: 0.66, padding: 1.2, height: 1.7 };

type Mark = ViewEventOf<'mark'>;

const weightOf = ({ node, tone }: Mark): number => (node === undefined ? 2 : Number(tone === 'attack'));

export class Labels {
  private readonly shown = new Map<Mark, HTMLElement>();

  constructor(private readonly layer: HTMLElement) {}

  /** No label covers another. A verdict goes before a misdeed, a misdeed before the rest, and the later before the earlier. */
  draw(scene: Scene, { points, radius }: ScreenPlacement, { em, width: stageWidth }: Surface): void {
    const size = Math.round(Math.min(Math.max(0.7 * radius, 0.75 * em), em));
    const marks = scene.effects.filter((effect) => effect.type === 'mark').reverse();
    const placed = new Map<Mark, { at: Position; width: number }>();
    for (const mark of marks.sort((a, b) => weightOf(b) - weightOf(a))) {
      const [one, other] = (mark.node === undefined ? (mark.path ?? []) : [mark.node]).map((node) => points[node]);
      if (!one) continue;
      const [x, y] = other ? between(one, other, 0.5) : [one[0], one[1] - radius - 1.2 * size];
      const width = (SIZE.letter * mark.label.length + SIZE.padding) * size;
      if (x < 0 || x > stageWidth) continue;
      const at: Position = [Math.min(Math.max(x, width / 2), stageWidth - width / 2), y];
      const covers = (rival: { at: Position; width: number }) =>
        Math.abs(rival.at[0] - at[0]) < (rival.width + width) / 2 && Math.abs(rival.at[1] - at[1]) < SIZE.height * size;
      if (![...placed.values()].some(covers)) placed.set(mark, { at, width });
    }

    this.layer.style.fontSize = `${size}px`;
    for (const [mark, element] of this.shown) if (!placed.has(mark) && this.shown.delete(mark)) element.remove();
    for (const [mark, { at }] of placed) {
      const element = this.shown.get(mark) ?? this.layer.appendChild(make('div', `mark ${mark.tone}`, mark.label));
      this.shown.set(mark, element);
      moveTo(element, at);
    }
  }
}
