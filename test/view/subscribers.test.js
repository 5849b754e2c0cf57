import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { KEPT } from '../../src/view/protocol.ts';
import { Subscribers } from '../../src/view/subscribers.ts';
import { filmed, sceneOf } from '../support/recordings.js';

function bulletinsFor(audience) {
  const page = new PassThrough();
  audience.join(page);
  return [...String(page.read() ?? '').matchAll(/^data: (.*)$/gm)].map(([, line]) => JSON.parse(line));
}

test('a page that opens late sees what one that was always open sees', () => {
  const { film, at } = filmed(
    { duration: 20, generate: { name: 'waypoint', nodes: 12, area: 600, speed: 40 } },
    { flows: 3 },
  );
  const audience = new Subscribers();
  audience.tell({ type: 'begin', setting: film.setting });
  audience.tell({ type: 'cues', now: 20_000, cues: film.cues });
  const [{ setting }, { now, cues }] = bulletinsFor(audience);
  expect(cues.length).toBeLessThan(film.cues.length / 2);
  expect({ ...sceneOf(setting, cues, now) }).toEqual({ ...at(20), effects: [], version: expect.any(Number) });
});

test('what is kept for it stays bounded, and goes with the next run', () => {
  const audience = new Subscribers();
  audience.tell({ type: 'begin' });
  for (let span = 0; span < 2000; span++)
    audience.tell({ type: 'cues', cues: [{ type: 'tally', span }, { type: 'story' }, { type: 'packet' }] });
  expect(bulletinsFor(audience)[1].cues).toHaveLength(KEPT.spans + 1 + KEPT.lines);
  audience.tell({ type: 'begin' });
  audience.tell({ type: 'pause', words: 'over' });
  expect(bulletinsFor(audience)).toMatchObject([{ type: 'begin' }, { cues: [] }, { words: 'over' }]);
});

test('a page that does not read is cut off', () => {
  const [audience, page] = [new Subscribers(), new PassThrough()];
  audience.join(page);
  for (let count = 0; count < 20; count++) audience.tell({ type: 'pause', words: 'x'.repeat(2 ** 20) });
  expect(page.destroyed).toBe(true);
});
