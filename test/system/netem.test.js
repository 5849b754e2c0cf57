/** The Compose network's radio, under the conductor's orders, in a virtual machine whose kernel has netem. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { formatAddress } from '../../src/base/address.ts';
import { planOf } from '../support/network.js';
import { CACHE } from '../support/programs.js';
import { need, needTool } from '../support/requirements.js';
import { ROOT, test } from '../support/sandbox.js';
import { radioOrders } from '../support/stations.js';

const TOOLS = join(ROOT, 'test/system/tools');
const COUNT = 500;
const SCENARIO = {
  duration: 2,
  nodes: ['a', 'b', 'c'],
  links: [
    { from: 'b', to: 'a', delay: '60ms', loss: 0.1 },
    { from: 'c', to: 'a', delay: '20ms', loss: 0 },
  ],
  events: [{ at: 1, change: { from: 'c', to: 'a', delay: '200ms', loss: 0.4, oneWay: true } }],
};
/** After the event. b and c do not hear each other. */
const EXPECTED = {
  'a to b': { delayMs: 60, loss: 0.1 },
  'b to a': { delayMs: 60, loss: 0.1 },
  'a to c': { delayMs: 20, loss: 0 },
  'c to a': { delayMs: 200, loss: 0.4 },
};

/** For each node, the delays of the probes that it heard, by sender and kind. */
async function probe(box, plan) {
  const orders = await radioOrders(plan);
  const nodes = plan.nodes.map(({ address }, index) => ({ address, orders: orders[index] }));
  box.write('job.json', JSON.stringify({ count: COUNT, nodes }));
  const shares = [ROOT, dirname(process.execPath)]
    .filter((folder) => !folder.startsWith('/usr/'))
    .flatMap((folder) => ['-s', folder]);
  const guest = ['bash', join(TOOLS, 'netem-guest.sh'), '-w', join(CACHE, 'kernel'), ...shares];
  const lab = ['bash', join(TOOLS, 'netem-lab.sh'), process.execPath, nodes.length];
  expect(await box.start([...guest, ...lab]).ended).toMatchObject({ status: 0, stdout: '' });
  return nodes.map((_, index) => JSON.parse(readFileSync(box.path(`heard-${index}.json`), 'utf8')));
}

test('range, delay and loss are the scenario’s, by link and direction, for broadcasts too', async ({ box, skip }) => {
  need(skip, process.getuid() === 0, 'root');
  needTool(skip, 'qemu-system-x86_64', 'qemu-system-x86');
  needTool(skip, 'nft', 'nftables');
  const plan = planOf(SCENARIO);
  const heard = await probe(box, plan);

  const pairs = plan.nodes.flatMap((from) => plan.nodes.flatMap((to, at) => (from === to ? [] : [[from, to, at]])));
  for (const [from, to, receiver] of pairs) {
    for (const kind of ['unicast', 'broadcast']) {
      const link = `${from.name} to ${to.name}`;
      const times = heard[receiver][`${formatAddress(from.address)} ${kind}`]?.sort((a, b) => a - b);
      expect(times !== undefined, `${link}, ${kind}, is heard`).toBe(link in EXPECTED);
      if (!times) continue;
      const { delayMs, loss } = EXPECTED[link];
      const [lost, least, median] = [1 - times.length / COUNT, times[0], times[times.length >> 1]];
      console.info(`${link}, ${kind}: ${(100 * lost).toFixed(1)} % lost, median delay ${median.toFixed(1)} ms`);
      // 4.5 standard deviations: chance alone fails fewer than one run in 10,000.
      expect(Math.abs(lost - loss)).toBeLessThanOrEqual(4.5 * Math.sqrt((loss * (1 - loss)) / COUNT));
      expect(least).toBeGreaterThanOrEqual(delayMs);
      expect(median).toBeLessThan(delayMs + 3);
    }
  }
});
