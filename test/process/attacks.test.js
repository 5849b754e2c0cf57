import { expect, test } from 'vitest';
import { attacked, BESIDE } from '../support/attacks.js';
import { runUntil } from '../support/lab.js';
import { planOf, withNodes } from '../support/network.js';

const underSrd = (scenario, flows) => planOf({ ...scenario, flows, defense: 'srd', duration: 60 });

test.concurrent('under `run` and srd, outsiders tunnel a flow, and cannot start one', async () => {
  const scenario = withNodes(attacked('wormhole:outsider=true:drop=0', 's-m1', 'm2-d'), {
    m2: { attack: 'wormhole:outsider=true' },
  });
  const flows = [
    { from: 's', to: 'd', rate: 10, start: 0.1 },
    { from: 'm1', to: 's', start: 0.1 },
  ];
  const result = await runUntil(underSrd(scenario, flows), ({ attackers }) => attackers[1].dropped >= 10);
  expect(result.delivered).toBe(0);
  expect(result.attackers).toMatchObject([{ dropped: 0 }, { node: 'm2', attack: 'wormhole' }]);
  expect(result.attackers[1].dropped).toBeGreaterThan(0);
});

test.concurrent('under `run`, the air carries a RERR in another node’s name', async () => {
  const flows = [{ from: 's', to: 'd', rate: 10, start: 0.1 }];
  const plan = underSrd(attacked('slander', ...BESIDE), flows);
  // A forged reply of its own would be refused under srd, so only the borrowed name can break the route.
  const losses = [];
  await runUntil(plan, () => losses.length >= 3, {
    event: (_at, node, { type, reason }) =>
      type === 'routeLost' && node === plan.nodes[0].address && losses.push(reason),
  });
  expect(losses.slice(0, 3)).toEqual(['error', 'error', 'error']);
});
