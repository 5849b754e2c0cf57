import { expect, test } from 'vitest';
import { poisonedRelay } from '../support/layouts.js';
import { linked, Network, withNodes } from '../support/network.js';

const baited = poisonedRelay('source', 'blackhole');
const detour = {
  ...withNodes(linked('source-m-destination', 'source-x-y-destination'), { m: { attack: 'dropper' } }),
  flows: baited.flows,
};
const twoSuspects = { ...detour, ...withNodes(linked('source-a-m-b-destination'), { m: { attack: 'dropper' } }) };

test.each([
  ['eaodv', baited, true],
  ['ids', { ...baited, anchors: 'source' }, true],
  ['backbone', { ...baited, anchors: 'source' }, true],
  ['brrp', { ...baited, ...withNodes(linked('source-m-destination'), { m: { attack: 'dropper' } }) }, true],
  ['receipts', detour, false],
  ['receipts', twoSuspects, false],
])('%s names the attacker, and being asked changes nothing', (defense, scenario, blocked) => {
  const [asked, alone] = [0, 1].map(() => new Network({ ...scenario, defense, duration: 10 }));
  const distrusts = () => asked.router('source').distrusts(asked.simulation.scheduler.now);
  asked.run(0.01);
  expect(distrusts()).toEqual([]);
  for (let second = 0.1; second < 10; second += 0.13) {
    asked.run(second);
    distrusts();
  }
  asked.run();
  alone.run();
  expect(distrusts()).toContainEqual({ suspect: asked.addressOf('m'), blocked, reason: expect.stringMatching(/\w/) });
  expect(JSON.stringify([asked.events, asked.frames]) === JSON.stringify([alone.events, alone.frames])).toBe(true);
});
