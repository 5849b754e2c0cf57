/** Text reaches the page only through `textContent`, so no name is ever read as markup. */
import type { Position } from '../../base/track.ts';

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className = '',
  ...content: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...content);
  return element;
}

export function find<E extends HTMLElement = HTMLElement>(selector: string): E {
  return document.querySelector(`.view ${selector}`) as E;
}

/** Leaves the element alone if nothing changes, which spares the browser a layout. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function moveTo(element: HTMLElement, [x, y]: Position): void {
  element.style.transform = `translate(${x.toFixed(1)}px, ${y.toFixed(1)}px)`;
}

export function button(label: string, action: () => void, className = ''): HTMLButtonElement {
  const element = make('button', className, label);
  element.type = 'button';
  element.onclick = action;
  return element;
}

/** A blank canvas that is as sharp as the screen, measured in CSS pixels. `em` is the size of the page's text. */
export class Surface {
  width = 0;
  height = 0;
  em = 16;
  private readonly pen: CanvasRenderingContext2D;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    onResize: () => void,
  ) {
    this.pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    new ResizeObserver(() => {
      [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
      this.em = Number.parseFloat(getComputedStyle(canvas).fontSize);
      canvas.width = Math.round(this.width * devicePixelRatio);
      canvas.height = Math.round(this.height * devicePixelRatio);
      onResize();
    }).observe(canvas);
  }

  blank(): CanvasRenderingContext2D {
    const { pen, canvas } = this;
    pen.reset();
    pen.scale(canvas.width / (this.width || 1), canvas.height / (this.height || 1));
    pen.lineCap = pen.lineJoin = 'round';
    return pen;
  }
}

export function clockText(ms: number): string {
  const tenths = Math.floor(Math.max(0, ms) / 100);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}
