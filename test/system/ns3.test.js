import { describe, expect } from 'vitest';
import { bridgedHosts } from '../support/namespaces.js';
import { ns3Peer, startChain } from '../support/ns3.js';
import { needTool } from '../support/requirements.js';
import { jsonLines, MESHWARDD, test, until } from '../support/sandbox.js';

/** What a destination's own reply promises. No test waits so long, so such a route cannot end by expiring. */
const REPLY_LIFETIME = '600s';
const FROM_DESTINATION = { lifetimeMs: expect.toSatisfy((ms) => ms > 500_000, 'the destination’s lifetime') };
const FROM_RELAY = { lifetimeMs: expect.toSatisfy((ms) => ms < 10_000, 'a HELLO’s lifetime') };

async function startDaemon(box, there, destinationOnly) {
  const address = '10.77.0.1';
  // A veth leaves checksums unfinished, and ns-3 drops such datagrams.
  await box.output([...there, 'ethtool', '-K', 'mesh0', 'tx', 'off']);
  box.write('ours.json', JSON.stringify({ aodv: { myRouteTimeout: REPLY_LIFETIME, destinationOnly } }));
  const flags = `--address=${address}/24 --interface=mesh0 --defense=none --control=ours.sock --config=ours.json`;
  const daemon = await box.start([...there, ...MESHWARDD, ...flags.split(' '), '--log-level=debug']).says(/is up/);
  return {
    address,
    routes: () => box.ask('ours.sock', 'routes'),
    // ns-3 ignores the ping itself.
    seek: (other) => box.ask('ours.sock', 'ping', { destination: other.address, timeoutMs: 1 }),
    log: () => jsonLines(daemon.stderr),
  };
}

/**
 * Our daemon, and a chain of ns-3's nodes for each length. A chain begins at the daemon, and hears no other chain.
 * With `destinationOnly`, every request has the D flag. Returns once neighbours know each other by HELLO.
 */
async function network({ box, skip }, lengths, { destinationOnly = true } = {}) {
  needTool(skip, 'ethtool');
  const sides = lengths.map((_, index) => `side${index}`);
  const hosts = await bridgedHosts(box, skip, ['ours', ...sides], sides);
  const [program, ours] = await Promise.all([ns3Peer(skip), startDaemon(box, hosts.ours, destinationOnly)]);
  const chains = lengths.map((length, side) => {
    const addresses = Array.from({ length }, (_, index) => `10.77.0.${side + 1}${index + 1}`);
    const attributes = { MyRouteTimeout: REPLY_LIFETIME, DestinationOnly: destinationOnly };
    return startChain(box, [...hosts[sides[side]], program], addresses, attributes);
  });
  for (const chain of chains) {
    for (const [index, node] of chain.entries()) {
      const before = chain[index - 1] ?? ours;
      await expectPath([before, node]);
      await expectPath([node, before]);
    }
  }
  return [ours, ...chains];
}

function eventually(assertion) {
  return until(async () => {
    await assertion();
    return true;
  });
}

const routeOf = async (node, { address }) => (await node.routes()).find(({ destination }) => destination === address);

/** Waits until the node's table has such a route. */
function expectRoute(node, destination, wanted) {
  const name = `the route from ${node.address} to ${destination.address}`;
  return eventually(async () => expect(await routeOf(node, destination), name).toMatchObject(wanted));
}

/** Each node has a valid route to the last, through the next. The first one's route also matches `more`. */
async function expectPath([node, ...rest], more = {}) {
  await expectRoute(node, rest.at(-1), { nextHop: rest[0].address, hops: rest.length, valid: true, ...more });
  if (rest.length > 1) await expectPath(rest);
}

/** The first node, which has no route to the last, seeks one. Then the whole path must lead both ways. */
async function discover(path, answer = FROM_DESTINATION) {
  const [source, destination] = [path[0], path.at(-1)];
  expect((await routeOf(source, destination))?.valid).not.toBe(true);
  await source.seek(destination);
  await expectPath(path, answer);
  await expectPath(path.toReversed());
}

async function expectLoss(ours, { address }, reason) {
  const loss = { type: 'routeLost', destination: address, reason };
  await eventually(() => expect(ours.log()).toContainEqual(expect.objectContaining(loss)));
  expect(await routeOf(ours, { address })).toMatchObject({ valid: false });
}

describe.concurrent('with ns-3’s AODV', () => {
  // When a relay answers, the destination learns the way back from its gratuitous RREP.
  describe.for([
    { who: 'the destination', destinationOnly: true, answer: FROM_DESTINATION },
    { who: 'a relay of theirs', destinationOnly: false, answer: FROM_RELAY },
  ])('when $who answers', ({ destinationOnly, answer }) => {
    test('our node finds one of theirs, three hops off', async ({ box, skip }) => {
      const [ours, theirs] = await network({ box, skip }, [3], { destinationOnly });
      await discover([ours, ...theirs], answer);
    });

    test('one of theirs finds our node, three hops off', async ({ box, skip }) => {
      const [ours, theirs] = await network({ box, skip }, [3], { destinationOnly });
      await discover([...theirs.toReversed(), ours], answer);
    });
  });

  test('our node relays a discovery between two of theirs, and then their RERR', async ({ box, skip }) => {
    const [ours, [west, source], [east, destination]] = await network({ box, skip }, [2, 2]);
    await discover([source, west, ours, east, destination]);

    await destination.cut();
    await expectLoss(ours, destination, 'error');
    for (const node of [west, source]) await expectRoute(node, destination, { valid: false });
  });

  test('their RERR ends our route, which is found again when the link is back', async ({ box, skip }) => {
    const [ours, theirs] = await network({ box, skip }, [3]);
    const destination = theirs.at(-1);
    await discover([ours, ...theirs]);

    await destination.cut();
    await expectLoss(ours, destination, 'error');

    // The RERR raised the number that we ask for. The way back is not checked: no RREQ revives a route of ns-3's.
    const { sequence } = await routeOf(ours, destination);
    await destination.mend();
    await ours.seek(destination);
    await expectPath([ours, ...theirs], { ...FROM_DESTINATION, sequence });
  });

  test('our RERR ends their route, when our next hop falls silent', async ({ box, skip }) => {
    const [ours, [west, source], [east, destination]] = await network({ box, skip }, [2, 2]);
    await discover([source, west, ours, east, destination]);

    await east.cut();
    await expectLoss(ours, destination, 'link');
    for (const node of [west, source]) await expectRoute(node, destination, { valid: false });
  });
});
