/** Clicks and drags on the map: choosing a node, panning and zooming, and on the live page moving and cutting. */
import { distance, type Position } from '../../base/track.ts';
import type { ViewEventOf } from '../protocol.ts';
import { find } from './dom.ts';
import { between } from './painter.ts';
import type { Picture } from './picture.ts';

/** In pixels: a shorter drag is a click, and a link is hit from this far. */
const [SLACK, REACH] = [4, 9];

export interface PointerHandlers {
  move(node: number, to: Position, isFinal: boolean): void;
  toggle(link: ViewEventOf<'link'>): void;
}

function distanceToLine(point: Position, a: Position, b: Position): number {
  const share = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / (distance(a, b) ** 2 || 1);
  return distance(point, between(a, b, Math.min(Math.max(share, 0), 1)));
}

function nodeOf({ target }: Event): number | undefined {
  const node = (target as HTMLElement).closest<HTMLElement>('.node')?.dataset.node;
  return node === undefined ? undefined : Number(node);
}

export function followPointer(picture: Picture, handlers?: PointerHandlers): void {
  const { viewport, surface } = picture;
  const map = find('.map');
  let press: { from: Position; anchor: Position; node?: number; isDrag: boolean } | undefined;
  let wasDrag = false;

  function pointOf({ clientX, clientY }: MouseEvent): Position {
    const { left, top } = map.getBoundingClientRect();
    return [Math.min(Math.max(clientX - left, 0), surface.width), Math.min(Math.max(clientY - top, 0), surface.height)];
  }

  function linkAt(event: MouseEvent): ViewEventOf<'link'> | undefined {
    if (!handlers || nodeOf(event) !== undefined) return undefined;
    const [point, { points }] = [pointOf(event), picture.placement];
    let [nearest, least]: [ViewEventOf<'link'> | undefined, number] = [undefined, REACH];
    for (const link of picture.show.scene()?.links.values() ?? []) {
      const [a, b] = [points[link.a], points[link.b]];
      const away = a && b && link.state !== 'tunnel' ? distanceToLine(point, a, b) : Infinity;
      if (away < least) [nearest, least] = [link, away];
    }
    return nearest;
  }

  function drag(event: PointerEvent, isFinal: boolean): void {
    if (!press) return;
    press.isDrag ||= distance(press.from, pointOf(event)) > SLACK;
    if (!press.isDrag) return;
    viewport.held = !isFinal;
    if (handlers && press.node !== undefined) handlers.move(press.node, viewport.toPlane(pointOf(event)), isFinal);
    else viewport.bring(press.anchor, pointOf(event));
    picture.refresh();
  }

  function release(event: PointerEvent): void {
    drag(event, true);
    [wasDrag, press] = [press?.isDrag ?? false, undefined];
  }

  map.onpointerdown = (event) => {
    if (event.button === 0)
      press = { from: pointOf(event), anchor: viewport.toPlane(pointOf(event)), node: nodeOf(event), isDrag: false };
  };
  addEventListener('pointermove', (event) => drag(event, false));
  addEventListener('pointerup', release);
  addEventListener('pointercancel', release);
  map.onpointermove = map.onpointerleave = (event) => {
    picture.hovered = press?.isDrag || event.type === 'pointerleave' ? undefined : linkAt(event);
    map.style.cursor = picture.hovered ? 'pointer' : '';
    map.title = picture.hovered ? `${picture.hovered.state === 'cut' ? 'Mend' : 'Cut'} this link` : '';
  };
  map.onclick = (event) => {
    // A click by the keyboard has no detail.
    if (wasDrag && event.detail > 0) return;
    const link = linkAt(event);
    if (link) handlers?.toggle(link);
    else picture.choose(nodeOf(event));
  };
  map.ondblclick = () => {
    viewport.showAll();
    picture.refresh();
  };
  map.onwheel = (event) => {
    // In a report, the wheel alone scrolls the page.
    if (!handlers && !event.ctrlKey && !document.fullscreenElement) return;
    event.preventDefault();
    viewport.bring(viewport.toPlane(pointOf(event)), pointOf(event), Math.exp(-event.deltaY / 500));
    picture.refresh();
  };
  addEventListener('keydown', ({ key }) => key === 'Escape' && picture.choose(undefined));
}
