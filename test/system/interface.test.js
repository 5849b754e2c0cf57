import { describe, expect } from 'vitest';
import { bridgedHosts } from '../support/namespaces.js';
import { needTool } from '../support/requirements.js';
import { MESHWARDD, test, until } from '../support/sandbox.js';

function startAll(box, hosts, defense = 'none') {
  return Promise.all(
    Object.entries(hosts).map(([name, there], index) => {
      const own = [`--address=10.77.0.${index + 1}/24`, '--interface=mesh0', `--control=${name}.sock`];
      return box.start([...there, ...MESHWARDD, ...own, `--defense=${defense}`]).says(/is up on UDP port 654/);
    }),
  );
}

const ping = (box, from, destination) => box.ask(`${from}.sock`, 'ping', { destination, timeoutMs: 20_000 });
const neighborsOf = async (box, name) =>
  (await box.ask(`${name}.sock`, 'neighbors')).map(({ neighbor }) => neighbor).sort();

describe('daemons on an interface', () => {
  test('find each other by broadcast, and do not take themselves for neighbours', async ({ box, skip }) => {
    await startAll(box, await bridgedHosts(box, skip, ['a', 'b', 'c']));
    await until(async () => (await neighborsOf(box, 'a')).length >= 2);

    expect(await ping(box, 'a', '10.77.0.3')).toMatchObject({ hops: 1 });
    expect(await neighborsOf(box, 'a')).toEqual(['10.77.0.2', '10.77.0.3']);
    expect((await box.ask('a.sock', 'status')).counters).toMatchObject({ malformed: 0, strangers: 0 });
  });

  test.for(['none', 'spaodv'])('route through a relay under %s', async (defense, { box, skip }) => {
    await startAll(box, await bridgedHosts(box, skip, ['a', 'b', 'c'], ['a', 'c']), defense);

    expect(await ping(box, 'a', '10.77.0.3')).toMatchObject({ hops: 2 });
    expect(await neighborsOf(box, 'a')).toEqual(['10.77.0.2']);
    expect(await box.ask('a.sock', 'routes')).toContainEqual(
      expect.objectContaining({ destination: '10.77.0.3', nextHop: '10.77.0.2', hops: 2, valid: true }),
    );
  });

  test('send a RREQ to the subnet’s broadcast address, with its hop limit as the TTL', async ({ box, skip }) => {
    needTool(skip, 'tshark');
    const { a, sniffer } = await bridgedHosts(box, skip, ['a', 'sniffer']);
    const fields = ['-T', 'fields', '-e', 'ip.dst', '-e', 'udp.dstport', '-e', 'ip.ttl'];
    const requestsOnly = ['-f', 'udp port 654 and udp[8] = 1', '-c', 5, '-a', 'duration:45'];
    const tshark = box.start([...sniffer, 'tshark', '-n', '-i', 'mesh0', ...requestsOnly, ...fields]);
    await tshark.says(/Capture started/);
    await startAll(box, { a });

    await box.ask('a.sock', 'ping', { destination: '10.77.0.9', timeoutMs: 1 });
    expect((await tshark.ended).stdout).toBe([1, 3, 5, 7, 35].map((ttl) => `10.77.0.255\t654\t${ttl}\n`).join(''));
  });

  test('outlive their interface going down, and route again when it is back', async ({ box, skip }) => {
    const hosts = await bridgedHosts(box, skip, ['a', 'b']);
    const [a] = await startAll(box, hosts);
    await box.output([...hosts.a, 'ip', 'link', 'set', 'mesh0', 'down']);
    await a.says(/cannot send/);

    await box.output([...hosts.a, 'ip', 'link', 'set', 'mesh0', 'up']);
    const answer = await until(() => box.ask('a.sock', 'ping', { destination: '10.77.0.2', timeoutMs: 1000 }));
    expect(answer).toMatchObject({ hops: 1 });
  });

  test('refuse an interface that is missing, or lacks their address', async ({ box, skip }) => {
    const { a } = await bridgedHosts(box, skip, ['a']);
    const start = (address, name) =>
      box.start([...a, ...MESHWARDD, '--address', address, '--interface', name, '--defense=none']).ended;

    expect(await start('10.77.0.1', 'mesh1')).toMatchObject({ status: 2, stderr: expect.stringContaining('mesh0') });
    expect(await start('10.77.0.5', 'mesh0')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('mesh0 does not have the address 10.77.0.5'),
    });
  });
});
