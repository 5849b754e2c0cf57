import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { KEPT } from '../../src/view/protocol.ts';
import { Subscribers } from '../../src/view/subscribers.ts';
import { recorded, sceneOf } from '../support/recordings.js';

function bulletinsFor(subscribers) {
  const page = new PassThrough();
  subscribers.join(page);
  return [...String(page.read() ?? '').matchAll(/^data: (.*)$/gm)].map(([, line]) => JSON.parse(line));
}

test('a page that opens late sees what one that was always open sees', () => {
  const { recording, at } = recorded(
    { duration: 20, generate: { name: 'waypoint', nodes: 12, area: 600, speed: 40 } },
    { flows: 3 },
  );
  const subscribers = new Subscribers();
  subscribers.tell({ type: 'begin', runInfo: recording.runInfo });
  subscribers.tell({ type: 'events', now: 20_000, events: recording.events });
  const [{ runInfo }, { now, events }] = bulletinsFor(subscribers);
  expect(events.length).toBeLessThan(recording.events.length / 2);
  expect({ ...sceneOf(runInfo, events, now) }).toEqual({ ...at(20), effects: [], version: expect.any(Number) });
});

test('what is kept for it stays bounded, and goes with the next run', () => {
  const subscribers = new Subscribers();
  subscribers.tell({ type: 'begin' });
  for (let span = 0; span < 2000; span++)
    subscribers.tell({ type: 'events', events: [{ type: 'count', span }, { type: 'story' }, { type: 'packet' }] });
  expect(bulletinsFor(subscribers)[1].events).toHaveLength(KEPT.spans + 1 + KEPT.lines);
  subscribers.tell({ type: 'begin' });
  subscribers.tell({ type: 'pause', words: 'over' });
  expect(bulletinsFor(subscribers)).toMatchObject([{ type: 'begin' }, { events: [] }, { words: 'over' }]);
});

test('a page that does not read is cut off', () => {
  const [subscribers, page] = [new Subscribers(), new PassThrough()];
  subscribers.join(page);
  for (let count = 0; count < 20; count++) subscribers.tell({ type: 'pause', words: 'x'.repeat(2 ** 20) });
  expect(page.destroyed).toBe(true);
});
