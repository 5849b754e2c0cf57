/** The nodes. They are elements, so that they can be clicked, tabbed to and read aloud. */
import type { Position } from '../../base/track.ts';
import type { ViewEventOf } from '../protocol.ts';
import { flowColour } from './colours.ts';
import { make, moveTo } from './dom.ts';
import type { ScreenPlacement } from './painter.ts';
import type { Scene } from './scene.ts';

/** A longer name stands under its node. */
const SHORT_NAME = 3;
const ROLES = new Map([
  ['bbn', 'backbone'],
  ['vbbn', 'vice'],
  ['cbbn', 'capable'],
  ['seed', 'seed'],
  ['sleeping', 'asleep'],
]);

interface NodeElement {
  readonly element: HTMLButtonElement;
  look?: string;
  point?: Position;
}

type Tag = { words: string; tone: string };

export const tagElement = ({ words, tone }: Tag): HTMLElement => make('span', `tag ${tone}`, words);

/** What the node is, in a few words. */
export function tagsOf(scene: Scene, node: number): Tag[] {
  const [nodeState, blockers, role] = [scene.nodes[node], scene.blockers[node], ROLES.get(scene.roles[node] ?? '')];
  const isUp = nodeState?.state === 'up';
  return [
    isUp ? { words: nodeState.attack?.split(':')[0], tone: 'attack' } : { words: 'off', tone: 'plain' },
    { words: blockers && `blocked by ${blockers}`, tone: 'defense' },
    { words: role, tone: 'role' },
  ].flatMap(({ words, tone }) => (words ? [{ words, tone }] : []));
}

export class NodeElements {
  private readonly nodeElements: NodeElement[] = [];
  private radius = 0;

  constructor(private readonly layer: HTMLElement) {}

  draw(scene: Scene, placement: ScreenPlacement, chosen: number | undefined, em: number): void {
    const radius = Math.round(placement.radius);
    if (radius !== this.radius) this.layer.parentElement?.style.setProperty('--radius', `${radius}px`);
    this.radius = radius;
    this.layer.classList.toggle('crowded', radius < 1.2 * em);
    for (const { element } of this.nodeElements.splice(scene.nodes.length)) element.remove();
    for (const [node, nodeState] of scene.nodes.entries()) {
      this.nodeElements[node] ??= { element: this.layer.appendChild(make('button')) };
      const [figure, point] = [this.nodeElements[node], placement.points[node]];
      if (nodeState) this.fill(figure, scene, nodeState, node === chosen);
      if (point && point !== figure.point) moveTo(figure.element, point);
      figure.point = point;
    }
  }

  private fill(figure: NodeElement, scene: Scene, nodeState: ViewEventOf<'node'>, isChosen: boolean): void {
    const { node, name, state, attack } = nodeState;
    const tags = tagsOf(scene, node);
    const flow = scene.runInfo.flows.findIndex(({ from, to }) => from === node || to === node);
    const classes = [
      'node',
      state,
      attack && 'attacker',
      isChosen && 'chosen',
      flow >= 0 && 'end',
      scene.blockers[node] && 'blocked',
    ];
    const look = JSON.stringify([name, classes, tags, flow]);
    if (look === figure.look) return;
    figure.look = look;
    const { element } = figure;
    const isShort = [...name].length <= SHORT_NAME;
    element.className = classes.filter(Boolean).join(' ');
    element.dataset.node = String(node);
    element.title = element.ariaLabel = name;
    element.style.setProperty('--flow', flowColour(flow));
    const caption = make('span', 'caption', ...(isShort ? [] : [make('bdi', 'name', name)]), ...tags.map(tagElement));
    element.replaceChildren(make('bdi', `initials n${[...name].length}`, isShort ? name : attack ? '!' : ''), caption);
  }
}
