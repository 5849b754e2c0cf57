/** A report's replay: the runs' recordings, with play, pause and a slider. */
import type { Recording, TextTable } from '../protocol.ts';
import { clockText, find, setText } from './dom.ts';
import { Picture } from './picture.ts';
import { followPointer } from './pointer.ts';
import { Scene } from './scene.ts';

/** A page that was hidden goes on where it was. */
const LONGEST_STEP_MS = 250;

const [play, time] = [find('[name=play]'), find<HTMLInputElement>('[name=time]')];
const pace = find<HTMLSelectElement>('[name=pace]');
const runs = [...find('.runs').querySelectorAll('button')];
let playback: { recording: Recording; scene: Scene; next: number } | undefined;
let now = 0;
/** The page's time at the last step, while it plays. */
let steppedAt: number | undefined;

const picture = new Picture({
  scene() {
    if (!playback) return undefined;
    const { endMs } = playback.recording;
    if (steppedAt !== undefined) {
      now += Number(pace.value) * Math.min(performance.now() - steppedAt, LONGEST_STEP_MS);
      setPlaying(now < endMs);
    }
    now = Math.min(now, endMs);
    time.valueAsNumber = now;
    setText(find('.clock'), `${clockText(now)} / ${clockText(endMs)}`);
    playback = advanced(playback);
    return playback.scene;
  },
  isMoving: () => steppedAt !== undefined,
  window: () => [0, playback?.recording.endMs || 1],
  inspect: (scene, node) => ({ actions: [], tables: tablesOf(scene, node) }),
});

/** Applies the events up to `now`. To go back in time, it starts over from the first. */
function advanced({ recording, scene, next }: NonNullable<typeof playback>): NonNullable<typeof playback> {
  if (now < scene.now) return advanced({ recording, scene: new Scene(recording.runInfo), next: 0 });
  Object.assign(scene, { now, pace: Number(pace.value) });
  for (let event = recording.events[next]; event && event.at <= Math.ceil(now); event = recording.events[++next])
    scene.apply(event);
  scene.sweep();
  return { recording, scene, next };
}

function tablesOf(scene: Scene, node: number): TextTable[] {
  const routes = [...scene.entries.values()].filter((entry) => entry.node === node);
  const links = [...scene.links.values()].filter(({ a, b }) => a === node || b === node);
  return [
    {
      title: 'Routes to the flows’ destinations',
      header: ['to', 'next hop', 'hops', 'number'],
      rows: routes.map(({ destination, nextHop, hops, sequence }) => [
        scene.nameOf(destination),
        nextHop === undefined ? 'invalid' : scene.nameOf(nextHop),
        String(hops ?? '–'),
        String(sequence ?? '–'),
      ]),
    },
    {
      title: 'Links',
      header: ['with', 'link'],
      rows: links.map(({ a, b, state }) => [
        scene.nameOf(a === node ? b : a),
        state === 'both' ? 'up' : state.endsWith('ward') ? 'one way' : state,
      ]),
    },
  ];
}

function setPlaying(isPlaying: boolean): void {
  steppedAt = isPlaying ? performance.now() : undefined;
  setText(play, isPlaying ? 'Pause' : 'Play');
}

/** The time stays, so that runs can be compared at one moment. */
async function load(run: HTMLButtonElement): Promise<void> {
  for (const other of runs) other.ariaPressed = String(other === run);
  const packed = Uint8Array.from(atob(run.dataset.recording ?? ''), (character) => character.charCodeAt(0));
  const recording: Recording = await new Response(
    new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')),
  ).json();
  if (run.ariaPressed !== 'true') return;
  playback = { recording, scene: new Scene(recording.runInfo), next: 0 };
  time.max = String(Number(time.step) * Math.ceil(recording.endMs / Number(time.step)));
  find('.hint').textContent = recording.isCut
    ? 'The rest of the run did not fit into the replay.'
    : 'Click a node for its tables.';
  picture.refresh();
}

for (const run of runs) run.onclick = () => load(run);
play.onclick = () => {
  if (now >= (playback?.recording.endMs ?? 0)) now = 0;
  setPlaying(steppedAt === undefined);
  picture.refresh();
};
time.oninput = () => {
  now = time.valueAsNumber;
  picture.refresh();
};
pace.onchange = () => picture.refresh();
find('[name=full]').onclick = () =>
  document.fullscreenElement ? document.exitFullscreen() : find('.bar').parentElement?.requestFullscreen();
followPointer(picture);
if (runs[0]) await load(runs[0]);
