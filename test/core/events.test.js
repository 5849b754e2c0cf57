import { expect, test } from 'vitest';
import { linked, Network } from '../support/network.js';

test('each of AODV’s route events has the key `sequence`, by which the daemon tells it from a defense’s own', () => {
  const network = new Network({ ...linked('a-b-c-d'), aodv: { hello: false }, flows: [{ from: 'a', to: 'd' }] });
  network.run(3);
  const events = network.eventsOf('route');
  expect(new Set(events.map(({ sequence }) => typeof sequence))).toEqual(new Set(['number', 'undefined']));
  expect(events.filter((event) => !('sequence' in event))).toEqual([]);
});
