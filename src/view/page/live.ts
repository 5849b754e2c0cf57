/** The live page: shows the server's stream, and sends it the user's commands. */
import type { Position } from '../../base/track.ts';
import {
  KEPT,
  type PageCommand,
  type PluginMenu,
  type RunInfo,
  type ServerMessage,
  type TextTable,
} from '../protocol.ts';
import { clockText, find, setText } from './dom.ts';
import { EventBuffer } from './event-buffer.ts';
import type { InspectorButton } from './inspector.ts';
import { Picture } from './picture.ts';
import { followPointer } from './pointer.ts';
import { Scene } from './scene.ts';

const TABLES_MS = 700;
const FIRST_CHART_MS = 30_000;
const ERROR_MS = 6000;
/** A dragged node's place is sent this often, and shown by the page alone until the server's word has come round. */
const DRAG = { sendMs: 100, echoMs: 1200 };

const attack = find<HTMLSelectElement>('[name=attack]');
const defense = find<HTMLSelectElement>('[name=defense]');
const again = find('[name=again]');
const banner = find('.banner');
let buffer: EventBuffer | undefined;
/** Why nothing runs, if nothing does. */
let pause = '';
let tables: { node?: number; tables: readonly TextTable[]; dueAt: number } = { tables: [], dueAt: 0 };

const picture = new Picture({
  scene() {
    const scene = buffer?.advance();
    setText(find('.clock'), clockText(scene?.now ?? 0));
    return scene;
  },
  isMoving: () => !pause || buffer?.isDrained === false,
  window({ now, runInfo: { spanMs, durationMs } }) {
    return [Math.max(0, now - KEPT.spans * spanMs), Math.max(now, Math.min(FIRST_CHART_MS, durationMs))];
  },
  inspect: (scene, node) => ({ actions: pause ? [] : actionsFor(scene, node), tables: tablesOf(node) }),
});

async function ask(command: PageCommand): Promise<unknown> {
  const response = await fetch('command', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(command),
  });
  const { result, error } = await response.json();
  if (!response.ok) throw new Error(error);
  return result;
}

/** Sends a command, and shows `meanwhile` until it is done. */
function order(command: PageCommand, meanwhile = ''): void {
  announce(meanwhile);
  ask(command).then(
    () => announce(''),
    ({ message }: Error) => {
      announce(message, 'error');
      setTimeout(() => banner.textContent === message && announce(''), ERROR_MS);
    },
  );
}

function announce(words: string, kind = ''): void {
  banner.textContent = pause || words;
  banner.className = `banner ${pause ? '' : kind}`;
}

function actionsFor(scene: Scene, node: number): InspectorButton[] {
  const { state, attack: attacking, intruder, name } = scene.nodes[node] ?? {};
  function action(label: string, command: PageCommand, isAttack = false): InspectorButton {
    const starting = `Starting a process for ${command.type === 'inject' ? 'the attacker' : name}…`;
    return { label, isAttack, run: () => order(command, command.type === 'stop' ? '' : starting) };
  }
  if (state !== 'up') return [action('Switch on', { type: 'start', node })];
  if (attacking || intruder)
    return [
      action('Remove', { type: 'stop', node }),
      ...(intruder ? [] : [action('Make honest', { type: 'setAttack', node })]),
    ];
  return [
    action(`Turn into ${attack.value}`, { type: 'setAttack', node, attack: attack.value }, true),
    action(`Add ${attack.value} beside it`, { type: 'inject', attack: attack.value, near: node }, true),
    action('Switch off', { type: 'stop', node }),
  ];
}

/** The tables that the node gave last. It is asked again every TABLES_MS. */
function tablesOf(node: number): readonly TextTable[] {
  if (tables.node !== node) tables = { node, tables: [], dueAt: 0 };
  const asked = tables;
  if (pause || performance.now() < asked.dueAt) return asked.tables;
  asked.dueAt = Infinity;
  void ask({ type: 'tables', node })
    .catch(() => [])
    .then((tables) => Object.assign(asked, { tables, dueAt: performance.now() + TABLES_MS }));
  return asked.tables;
}

let movedAt = 0;

function move(node: number, to: Position, isFinal: boolean): void {
  const carried = { node, at: to };
  picture.carried = carried;
  if (!isFinal && performance.now() < movedAt + DRAG.sendMs) return;
  movedAt = performance.now();
  order({ type: 'move', node, to });
  if (isFinal)
    setTimeout(() => {
      if (picture.carried === carried) picture.carried = undefined;
    }, DRAG.echoMs);
}

function begin(runInfo: RunInfo, { attacks, defenses }: PluginMenu): void {
  buffer = new EventBuffer(new Scene(runInfo));
  const option = (name: string, chosen: string) => new Option(name, name, false, name === chosen);
  const options = attacks.map(({ name, summary }) => Object.assign(option(name, attack.value), { title: summary }));
  attack.replaceChildren(...options);
  defense.replaceChildren(...[...new Set([...defenses, runInfo.defense])].map((name) => option(name, runInfo.defense)));
  defense.classList.toggle('fixed', defenses.length === 0);
  find('[name=finish]').hidden = again.hidden = defenses.length === 0;
  again.classList.remove('wanted');
  find('.hint').textContent =
    `Click a node or a link. Drag a node${runInfo.byRange ? ' out of range' : ' to tidy the picture'}.`;
}

function setPause(words: string): void {
  pause = words;
  announce('');
  for (const control of find('.bar').querySelectorAll<HTMLButtonElement>('button, select'))
    control.disabled = words !== '' || control.matches('.fixed');
  picture.refresh();
}

const stream = new EventSource('events');
stream.onmessage = ({ data }) => {
  const message: ServerMessage = JSON.parse(data);
  if (message.type === 'events') buffer?.add(message.now, message.events);
  else {
    if (message.type === 'begin') begin(message.runInfo, message.choices);
    setPause(message.type === 'pause' ? message.words : '');
  }
};
stream.onerror = () => setPause(pause || 'The network is gone. This page waits for it.');

followPointer(picture, {
  move,
  toggle: ({ a, b, state }) => order({ type: state === 'cut' ? 'restore' : 'cut', a, b }),
});
find('[name=inject]').onclick = () =>
  order({ type: 'inject', attack: attack.value }, 'Starting a process for the attacker…');
find('[name=finish]').onclick = () => order({ type: 'finish' });
again.onclick = () => order({ type: 'finish', defense: defense.value });
defense.onchange = () => {
  const isOther = again.classList.toggle('wanted', defense.value !== buffer?.scene.runInfo.defense);
  announce(isOther ? `Click Start over to run the network with ${defense.value}.` : '');
};
setPause('Connecting…');
