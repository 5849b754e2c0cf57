/** Runs that are recorded in virtual time, and looked at as the page would. */
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { Scene } from '../../src/view/page/scene.ts';
import { ReplayRecorder } from '../../src/view/replay-recorder.ts';
import { planOf } from './network.js';

export function recorded(scenario, overrides) {
  const recorder = new ReplayRecorder();
  const plan = scenario.durationMs ? scenario : planOf(scenario, overrides);
  const result = new Simulation(plan, recorder).run();
  const recording = recorder.finish('test');
  const all = (type) => recording.events.filter((event) => event.type === type);
  const spell = (path) => path.map((node) => plan.nodes[node].name).join('-');
  const at = (seconds) => sceneOf(recording.runInfo, recording.events, 1000 * seconds);
  return { plan, result, recording, all, spell, at, story: recording && all('story').map(({ text }) => text) };
}

export function sceneOf(runInfo, events, now) {
  const scene = Object.assign(new Scene(runInfo), { now });
  for (const event of events) if (event.at <= now) scene.apply(event);
  return scene;
}
