/** Ordinary IP traffic through real TUN devices, in network namespaces. */
import { chmodSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { bridgedHosts } from '../support/namespaces.js';
import { Overlay } from '../support/overlay.js';
import { need, needTool } from '../support/requirements.js';
import { MESHWARDD, ROOT, test, until } from '../support/sandbox.js';

const FILE = [process.execPath, join(ROOT, 'test/system/tools/file.js')];
const LATE_DROPPER = join(ROOT, 'test/system/tools/late-dropper.js');

async function overlay(box, skip, ...paths) {
  need(skip, process.getuid() === 0, 'root');
  needTool(skip, 'ping', 'iputils-ping');
  const net = await Overlay.of(box, ...paths);
  await net.certify();
  return net;
}

const startAll = (net, flags, names = [...net.hosts.keys()]) =>
  Promise.all(names.map((name) => net.daemon(name, flags)));
const countersOf = async (box, name) => (await box.ask(`${name}.sock`, 'status')).counters;

/** Returns a function that waits for the end, and checks that all arrived. */
async function transfer(box, from, to, address, megabytes, rate = Infinity) {
  const receiver = await box.start([...to, ...FILE, 'receive']).says(/listens/);
  const sender = box.start([...from, ...FILE, 'send', address, megabytes, rate]);
  return async () => {
    expect(await sender.ended).toMatchObject({ status: 0, stdout: expect.stringContaining(` ${megabytes}000000\n`) });
    expect((await receiver.ended).stdout).toBe(sender.stdout);
  };
}

/** One of the kernel's counters, such as `Ip` and `FragCreates`. */
async function kernelCount(net, name, group, counter) {
  const lines = (await net.box.output(net.on(name, 'cat', '/proc/net/snmp'))).split('\n');
  const [names, values] = lines.filter((line) => line.startsWith(`${group}:`)).map((line) => line.split(' '));
  return Number(values[names.indexOf(counter)]);
}

test.for(['receipts', 'srd', 'none'])(
  'under %s, ping and TCP cross two relays, and the largest packet needs no fragment',
  async (defense, { box, skip }) => {
    const net = await overlay(box, skip, 'a-b-c-d');
    const [a] = await startAll(net, [`--defense=${defense}`]);
    const mtu = Number(/with the MTU (\d+)/.exec(a.stderr)[1]);
    expect(mtu).toBe({ receipts: 1309, srd: 1432, none: 1457 }[defense]);

    const ping = (size, ...flags) =>
      box.start(net.on('a', 'ping', '-c1', '-W20', '-s', size, ...flags, '10.77.0.4')).ended;
    await until(async () => (await ping(mtu - 28, '-Mdo')).status === 0);
    await (await transfer(box, net.on('a'), net.on('d'), '10.77.0.4', 5))();
    for (const name of net.hosts.keys()) expect(await kernelCount(net, name, 'Ip', 'FragCreates')).toBe(0);
    expect(await kernelCount(net, 'd', 'Tcp', 'InCsumErrors')).toBe(0);
    expect(await ping(5000)).toMatchObject({ status: 0 });
  },
);

test('a destination that cannot be found gets ICMP unreachable', async ({ box, skip }) => {
  const net = await overlay(box, skip, 'a-b', 'c-d');
  await Promise.all([startAll(net, [], ['a', 'b']), startAll(net, ['--defense=none'], ['c', 'd'])]);
  const ping = (name) => box.start(net.on(name, 'ping', '-c1', '-W20', '10.77.0.99')).ended;
  for (const { stdout } of await Promise.all(['a', 'c'].map(ping)))
    expect(stdout).toMatch(/Destination Host Unreachable/);
});

test('with --interface, programs take the mesh, and the daemon the link', async ({ box, skip }) => {
  const hosts = await bridgedHosts(box, skip, ['a', 'b', 'c'], ['a', 'c']);
  const flags = ['--interface=mesh0', '--tun=tun7', '--defense=spaodv'];
  const start = (there, at) => box.start([...there, ...MESHWARDD, `--address=10.77.0.${at + 1}/24`, ...flags]);
  const [a] = await Promise.all(Object.values(hosts).map((there, at) => start(there, at).says(/is up/)));
  await until(() => box.output([...hosts.a, 'ping', '-c1', '-W5', '10.77.0.3']));
  await (await transfer(box, hosts.a, hosts.c, '10.77.0.3', 5))();

  await box.output([...hosts.a, 'ip', 'link', 'delete', 'tun7']);
  expect(await a.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('tun7 is gone') });
  await box.output([...hosts.a, 'sh', '-c', 'echo 1 | tee /proc/sys/net/ipv4/conf/*/rp_filter']);
  expect(await start(hosts.a, 0).ended).toMatchObject({ status: 1, stderr: expect.stringContaining('rp_filter=2') });
});

test('without root, a device that root made is used, and any other refused with the remedy', async ({ box, skip }) => {
  const net = await overlay(box, skip, 'a-b');
  // A copy that nobody may read, and the device node as distributions have it, in a mount namespace of the daemon's own.
  chmodSync(box.folder, 0o755);
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), box.path(name), { recursive: true });
  cpSync(process.execPath, box.path('node'));
  const script = `mkdir -p node_modules && mount --bind "$0/node_modules" node_modules && mount -t tmpfs none /dev/net &&
    mknod -m 666 /dev/net/tun c 10 200 && exec setpriv --reuid=nobody --regid=nogroup --clear-groups ./node dist/daemon/main.js "$@"`;
  const flags = ['--address=10.77.0.1/24', '--defense=none', '--tun=mesh0', '--listen=0.0.0.0:6540'];
  const start = () =>
    box.start(
      net.on(
        'a',
        'unshare',
        '-m',
        'sh',
        '-c',
        script,
        ROOT,
        ...flags,
        `--peer=10.77.0.2=${net.linkAddressOf('a', 'b')}`,
      ),
    );

  expect(await start().ended).toMatchObject({ status: 1, stderr: expect.stringContaining('ip tuntap add mesh0') });
  await net.ip('a', 'tuntap add mesh0 mode tun user nobody');
  const { stderr } = await start().ended;
  const remedy = [...stderr.matchAll(/^ {2}ip (.*)$/gm)].map(([, line]) => line);
  expect(remedy).toHaveLength(2);
  for (const line of remedy) await net.ip('a', line);

  await start().says(/is up/);
  await net.daemon('b', ['--defense=none', `--peer=10.77.0.1=${net.linkAddressOf('b', 'a')}:6540`], []);
  await until(() => box.output(net.on('b', 'ping', '-c1', '-W5', '10.77.0.1')));
});

test('100 MB arrive intact while the relay is killed, and its successor turns into a dropper', async ({
  box,
  skip,
}) => {
  const net = await overlay(box, skip, 'a-b-d', 'a-c-d', 'a-e-f-d');
  const carries = (name) => until(async () => (await countersOf(box, name)).transmitted > 3000);
  const [b] = await startAll(net, [], ['b', 'a', 'd', 'f']);
  const arrival = await transfer(box, net.on('a'), net.on('d'), net.addressOf('d'), 100, 8);

  await carries('b');
  await net.daemon('c', [`--plugin=${LATE_DROPPER}`, '--attack=late-dropper']);
  await b.stop('SIGKILL');
  await carries('c');
  await net.daemon('e');
  await arrival();
  expect((await countersOf(box, 'c')).dropped).toBeGreaterThan(0);
  expect((await countersOf(box, 'e')).transmitted).toBeGreaterThan(3000);
});
