/** The daemon's TUN device and UDP socket, which koffi polls, on each version of Node.js that is supported. */
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { nodeFolder } from '../support/installs.js';
import { Overlay } from '../support/overlay.js';
import { need, needTool } from '../support/requirements.js';
import { MESHWARDD, ROOT, test, until } from '../support/sandbox.js';

/** Before 26.4, Node.js itself ran the ticks that koffi's callback left behind. */
const VERSIONS = [
  { major: 20, minor: 19 },
  { major: 24, minor: 0 },
  { major: 26, minor: 4 },
];

describe.each(VERSIONS)('on Node.js $major', ({ major, minor }) => {
  /** Two hosts, and a function that starts a daemon on one, with modules from tools/ loaded first. */
  async function pair(box, skip) {
    need(skip, process.getuid() === 0, 'root');
    needTool(skip, 'ping', 'iputils-ping');
    const wanted = `Node.js ${major}, from ${major}.${minor} on, with its folder in MESHWARD_NODE_${major}`;
    need(skip, nodeFolder(major), wanted);
    const node = join(nodeFolder(major), 'node');
    const [, ownMinor] = (await box.output([node, '--version'])).split('.');
    need(skip, Number(ownMinor) >= minor, wanted);

    const net = await Overlay.of(box, 'a-b');
    await net.certify();
    const start = (name, ...tools) => {
      const imports = tools.map((tool) => `--import=${join(ROOT, 'test/system/tools', tool)}`);
      net.meshwardd = [node, ...imports, MESHWARDD[1]];
      return net.daemon(name, ['--defense=none']);
    };
    return { net, start };
  }

  // A packet that waited for the next timer would only be late on a real daemon. Here it would never arrive.
  test('pings cross the TUN devices without waiting for a timer', async ({ box, skip }) => {
    const { net, start } = await pair(box, skip);
    await Promise.all(['a', 'b'].map((name) => start(name, 'no-timers.js')));
    const ping = box.start(net.on('a', 'ping', '-c5', '-i0.05', '-w30', '10.77.0.2'));
    expect(await ping.ended).toMatchObject({ status: 0, stdout: expect.stringContaining('bytes from 10.77.0.2') });
  });

  test.for([
    { input: 'TUN device', faulty: 'a', sound: 'b', reader: 'TunDevice.read' },
    { input: 'UDP socket', faulty: 'b', sound: 'a', reader: 'LinuxSocket.read' },
  ])(
    'an exception in reading the $input ends the daemon, with its cause',
    async ({ faulty, sound, reader }, { box, skip }) => {
      const { net, start } = await pair(box, skip);
      // Without timers, no later call into koffi can bring a lost exception to light.
      const [daemon] = await Promise.all([start(faulty, 'faulty-copy.js', 'no-timers.js'), start(sound)]);
      box.start(net.on('a', 'ping', '-p', Buffer.from('FAULT').toString('hex'), '10.77.0.2'));
      await until(() => !daemon.running);
      const { status, stderr } = await daemon.ended;
      expect(status).toBe(1);
      expect(stderr).toContain('Error: a fault that the test has planted');
      expect(stderr).toContain(reader);
    },
  );
});
