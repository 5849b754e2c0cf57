/** The Compose network's conductor in virtual time, with stand-ins for its containers. */
import { duplexPair } from 'node:stream';
import { vi } from 'vitest';
import { Channel } from '../../src/runtime/control/channel.ts';
import { Containers } from '../../src/testbed/compose/containers.ts';

/** Plays the plan. For each node, what its radio was told: a list of `{ atMs, hearing }`. */
export async function radioOrders(plan) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'hrtime', 'Date'], now: 0 });
  try {
    const containers = new Containers(plan, () => {});
    const run = containers.run(new AbortController().signal);
    const orders = await Promise.all(plan.nodes.map((_, node) => standIn(containers, node)));
    await vi.advanceTimersByTimeAsync(plan.durationMs);
    await run;
    return orders;
  } finally {
    vi.useRealTimers();
  }
}

async function standIn(containers, node) {
  const [ours, theirs] = duplexPair();
  const conductor = new Channel(ours, ours);
  const orders = [];
  const obey = () => null;
  conductor.serve({
    shape: ({ hearing }) => void orders.push({ atMs: Date.now(), hearing }),
    start: obey,
    send: obey,
    stop: obey,
    finish: obey,
  });
  containers.accept(theirs);
  await conductor.call('arrive', { node });
  await conductor.call('ready', { hasNetem: true });
  return orders;
}
