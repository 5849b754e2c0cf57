import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { Codec } from '../../src/core/wire/codec.ts';
import { labNodes } from '../support/process-table.js';
import { MESHWARD, test, until } from '../support/sandbox.js';

/** The packets need milliseconds. The rest of the time is for a busy machine. */
const PAIR = 'duration: 5s\nnodes: [a, b]\nflows: [{ from: a, to: b, rate: 20, start: 0.1s, stop: 0.3s }]\n';
const ENDLESS = 'duration: 10min\nnodes: [a, b]\nflows: [{ from: a, to: b, start: 0 }]\n';

const labsFolder = (box) => box.path(`meshward-${process.getuid()}`);

/** The kinds of message in a capture, whose records must fill it exactly. */
function kindsIn(capture) {
  expect(capture.readUInt32LE(0)).toBe(0xa1b2c3d4);
  const kinds = [];
  let at = 24;
  while (at < capture.length) {
    const end = at + 16 + capture.readUInt32LE(at + 8);
    const udp = capture.subarray(at + 16 + 14 + 20, end);
    expect(udp.readUInt16BE(2)).toBe(654);
    kinds.push(new Codec().decode(udp.subarray(8)).kind);
    at = end;
  }
  expect(at).toBe(capture.length);
  return kinds;
}

/** A run whose two nodes are both up. */
async function underWay(box) {
  const run = box.meshward('run', box.write('endless.yaml', ENDLESS), '--pcap=endless.pcap');
  await until(() => readFileSync(box.path('endless.pcap')).length > 512);
  expect(labNodes(box)).toHaveLength(2);
  return run;
}

describe.concurrent('`meshward run`', () => {
  test('plays a cut, a restart and a late joiner, and prints only the result', async ({ box }) => {
    box.write(
      'eventful.yaml',
      `
      duration: 8s
      nodes: [a, b, c, { name: late, joins: 2.5s }]
      links: [[a, b], [b, c], [a, late], [late, c]]
      flows:
        - { from: a, to: c, rate: 20, start: 0.1s, stop: 0.6s }
        - { from: a, to: c, rate: 1, start: 3s, stop: 3.5s } # Its one packet finds the cut.
        - { from: a, to: c, rate: 50, start: 4.5s, stop: 5.47s }
      events: [{ at: 2.6s, cut: [a, b] }, { at: 2.8s, restart: c }]
      `,
    );
    const { status, stdout, stderr } = await box.meshward('run', 'eventful.yaml', '--json').ended;
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/^\{.*\}\n$/);

    const result = JSON.parse(stdout);
    const number = expect.any(Number);
    expect(result).toMatchObject({
      version: 1,
      backend: 'run',
      defense: 'none',
      seed: 1,
      sent: 60,
      inFlight: 0,
      dropped: { attacker: 0, link: number },
      ceiling: 1,
      throughputBps: number,
      delayMs: { mean: number, p50: number, p95: number },
      control: { packets: number, bytes: number, hellos: 0, helloBytes: 0 },
      bytesOnAir: number,
      blocked: [],
      flows: [
        { from: 'a', to: 'c', sent: 10, delivered: 10 },
        { from: 'a', to: 'c', sent: 1, delivered: result.delivered - 59 },
        { from: 'a', to: 'c', sent: 49, delivered: 49 },
      ],
    });
    expect(Object.values(result.dropped).reduce((sum, count) => sum + count, result.delivered)).toBe(60);
    // After the cut, the only path is through the late joiner.
    expect(result.delivered).toBeGreaterThanOrEqual(59);
    expect(result.deliveryRatio).toBeCloseTo(result.delivered / 60, 3);
    expect(labNodes(box)).toEqual([]);
    expect(readdirSync(labsFolder(box))).toEqual([]);
  });

  describe('with --pcap', () => {
    test('writes every transmission to the file, and prints the table', async ({ box }) => {
      const table = await box.output([...MESHWARD, 'run', box.write('pair.yaml', PAIR), '--pcap', 'pair.pcap']);
      expect(table).toMatch(/^none +4 +4 +100\.0 %/m);
      const kinds = kindsIn(readFileSync(box.path('pair.pcap')));
      expect(kinds.slice(0, 1)).toEqual(['RREQ']);
      expect(kinds).toContain('RREP');
      expect(kinds.filter((kind) => kind === 'DATA')).toHaveLength(4);
    });

    test('streams the capture for `-`, and moves the table to standard error', async ({ box }) => {
      const run = box.meshward('run', box.write('pair.yaml', PAIR), '--pcap', '-');
      expect(await run.ended).toMatchObject({ status: 0, stderr: expect.stringMatching(/^none +4 +4 +100\.0 %/m) });
      expect(kindsIn(run.bytes).filter((kind) => kind === 'DATA')).toHaveLength(4);
    });
  });

  describe('that cannot go on', () => {
    test('names the file, line and cause of a bad scenario, and starts nothing', async ({ box }) => {
      box.write('bad.yaml', 'nodes: [alpha, beta]\nflows:\n  - { from: alpha, to: betta }\n');
      expect(await box.meshward('run', 'bad.yaml', '--json', '--pcap=bad.pcap').ended).toMatchObject({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(/^meshward: bad\.yaml:3\b.*"betta".*beta/),
      });
      expect(readdirSync(box.folder), 'neither a capture nor a lab’s folder').toEqual(['bad.yaml']);
    });

    test('fails, and says so, when it can make no folder in TMPDIR', async ({ box }) => {
      const file = box.write('pair.yaml', PAIR);
      const run = box.start([...MESHWARD, 'run', file], { TMPDIR: file });
      await until(() => !run.running);
      expect(await run.ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/^meshward: .*TMPDIR.*\n$/) });
    });

    test('fails when a node is killed, names the node, and ends the others', async ({ box }) => {
      const run = await underWay(box);
      process.kill(labNodes(box).find(({ command }) => command.includes('--address=10.77.0.2/')).pid, 'SIGKILL');
      expect(await run.ended).toMatchObject({
        status: 1,
        stdout: '',
        stderr: expect.stringMatching(/meshward: node b was ended by SIGKILL\n$/),
      });
      expect(labNodes(box)).toEqual([]);
    });
  });

  describe.each([
    ['under way', underWay],
    [
      'still starting',
      async (box) => {
        const run = box.meshward('run', 'grid-50');
        await until(() => labNodes(box).length > 0);
        return run;
      },
    ],
  ])('that is %s', (_, start) => {
    test.for(['SIGINT', 'SIGTERM'])('ends its nodes and removes its folder on %s', async (signal, { box }) => {
      const run = await start(box);
      expect(await run.stop(signal)).toMatchObject({ signal, stdout: '' });
      expect(labNodes(box)).toEqual([]);
      expect(readdirSync(labsFolder(box))).toEqual([]);
    });

    test('leaves no process behind after kill -9', async ({ box }) => {
      const run = await start(box);
      expect(await run.stop('SIGKILL')).toMatchObject({ signal: 'SIGKILL' });
      await until(() => labNodes(box).length === 0);
    });
  });

  test('removes the folder that a killed run left', async ({ box }) => {
    const gone = box.start([process.execPath, '--version']);
    await gone.ended;
    const left = box.write(`meshward-${process.getuid()}/lab-${gone.pid}-abcdef/10.77.0.1/state.json`, '{}');
    await box.results('run', box.write('one.yaml', 'duration: 10ms\nnodes: [a]\n'));
    expect(existsSync(left)).toBe(false);
  });
});
