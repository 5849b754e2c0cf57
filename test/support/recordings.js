/** Runs that are filmed in virtual time, and looked at as the page would. */
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { Scene } from '../../src/view/page/scene.ts';
import { ReplayRecorder } from '../../src/view/replay-recorder.ts';
import { planOf } from './network.js';

export function filmed(scenario, overrides) {
  const recording = new ReplayRecorder();
  const plan = scenario.durationMs ? scenario : planOf(scenario, overrides);
  const result = new Simulation(plan, recording).run();
  const film = recording.film('test');
  const all = (type) => film.cues.filter((cue) => cue.type === type);
  const spell = (path) => path.map((node) => plan.nodes[node].name).join('-');
  const at = (seconds) => sceneOf(film.setting, film.cues, 1000 * seconds);
  return { plan, result, film, all, spell, at, story: film && all('story').map(({ text }) => text) };
}

export function sceneOf(setting, cues, now) {
  const scene = Object.assign(new Scene(setting), { now });
  for (const cue of cues) if (cue.at <= now) scene.apply(cue);
  return scene;
}
