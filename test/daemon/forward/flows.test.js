import { expect, test } from 'vitest';
import { FLOW_IDLE_MS, Flows, MAX_FLOWS, MAX_FLOWS_PER_PEER } from '../../../daemon/forward/flows.ts';

function table() {
  const [clock, closed] = [{ now: 0 }, []];
  const flows = new Flows(clock);
  return { clock, closed, flows, add: (peer, key) => flows.add(peer, key, { close: () => closed.push(key) }) };
}

test('an idle flow is closed, and one in use stays', () => {
  const { clock, closed, flows, add } = table();
  for (const key of ['idle', 'busy']) add(1, key);
  clock.now = FLOW_IDLE_MS - 1;
  flows.use(1, 'busy');
  clock.now++;
  flows.expire();
  expect([closed, flows.size, flows.use(1, 'idle')]).toEqual([['idle'], 1, undefined]);
});

test('nodes that open flows without end lose their own, the longest unused first', () => {
  const { closed, flows, add } = table();
  add(1, 'modest');
  for (let n = 0; n <= MAX_FLOWS_PER_PEER; n++) {
    add(2, `${n}`);
    flows.use(2, '0');
  }
  expect(closed).toEqual(['1']);
  for (let n = 0; n < 2000; n++) add(3 + (n % 7), `${n}`);
  expect(flows.size).toBe(MAX_FLOWS);
  expect(closed).not.toContain('modest');
});
