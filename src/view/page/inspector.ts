/** The chosen node: what it is, its tables, and what can be done to it. */
import type { TextTable } from '../protocol.ts';
import { button, find, make } from './dom.ts';
import { tagElement, tagsOf } from './node-elements.ts';
import type { Scene } from './scene.ts';

export interface InspectorButton {
  readonly label: string;
  readonly isAttack?: boolean;
  run(): void;
}

export interface Inspection {
  readonly actions: readonly InspectorButton[];
  readonly tables: readonly TextTable[];
}

export class Inspector {
  private readonly element = find('.inspector');
  /** Each part is made anew only when it changes, so that a button stays under the pointer. */
  private readonly parts = ['head', 'actions', 'tables'].map((name) => ({
    element: this.element.appendChild(make('div', name)),
    look: '',
  }));

  constructor(private readonly close: () => void) {}

  hide(): void {
    this.element.hidden = true;
  }

  draw(scene: Scene, node: number, { actions, tables }: Inspection): void {
    const [{ name = '', address = '' } = {}, tags] = [scene.nodes[node], tagsOf(scene, node)];
    this.element.hidden = false;
    this.update(0, [name, address, tags], () => [
      make('h2', '', make('bdi', '', name)),
      make('span', 'address', address),
      ...tags.map(tagElement),
      Object.assign(button('×', this.close, 'close'), { ariaLabel: 'Close' }),
    ]);
    this.update(1, [node, actions], () =>
      actions.map(({ label, run, isAttack }) => button(label, run, isAttack ? 'danger' : '')),
    );
    this.update(2, tables, () => tables.map(tableOf));
  }

  private update(index: number, basis: unknown, content: () => HTMLElement[]): void {
    const [part, look] = [this.parts[index], JSON.stringify(basis)];
    if (!part || part.look === look) return;
    part.look = look;
    part.element.replaceChildren(...content());
  }
}

function tableOf({ title, header, rows }: TextTable): HTMLElement {
  const line = (tag: 'th' | 'td', cells: readonly string[]) =>
    make('tr', '', ...cells.map((cell) => make(tag, '', make('bdi', '', cell))));
  const body = rows.length > 0 ? [line('th', header), ...rows.map((row) => line('td', row))] : [line('td', ['none'])];
  return make('table', '', make('caption', '', title), ...body);
}
