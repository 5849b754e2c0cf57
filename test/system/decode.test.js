import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { hex, ipv4, pcap, udp } from '../support/captures.js';
import { jsonLines, MESHWARD, test } from '../support/sandbox.js';

const capture = (count, port) => pcap(Array(count).fill(ipv4(udp(hex('0400'), port))));

test('a message from a pipe is printed while the pipe is still open', async () => {
  const child = spawn(MESHWARD[0], [MESHWARD[1], 'decode', '-']);
  child.stdin.write(capture(1));
  const [line] = await once(child.stdout, 'data');
  child.stdin.end();
  expect(String(line)).toMatch(/^ +1 +0\.000000 +10\.0\.0\.1 > 10\.0\.0\.2 +RREP-ACK\n$/);
  expect(await once(child, 'close')).toEqual([0, null]);
});

test('a gzipped capture is read, on the port that is asked for', async ({ box }) => {
  const path = box.write('a.gz', gzipSync(capture(5000, 7000)));
  expect(jsonLines(await box.output([...MESHWARD, 'decode', path, '--json', '--port', 7000]))).toHaveLength(5000);
});

test.for([
  ['a cut-off file', capture(3).subarray(0, -1), 0, 2, /cut off after 2 frames/],
  ['a cut-off gzip file', gzipSync(capture(3), { level: 0 }).subarray(0, -9), 0, 2, /cut off after 2 frames/],
  ['a damaged file', Buffer.concat([capture(2), Buffer.alloc(16, 0xff)]), 2, 2, /is damaged at byte/],
  ['a damaged gzip file', hex('1f8b ffff ffff ffff ffff ffff'), 2, 0, /gzip data is damaged/],
  ['a file that is no capture', 'nodes: [a]', 2, 0, /not a pcap or pcapng capture/],
  ['a missing file', undefined, 2, 0, /cannot read a\.pcap: no such file/],
])('%s gives what it holds, one line of explanation and the right status', async (row, { box }) => {
  const [, content, status, lines, words] = row;
  if (content) box.write('a.pcap', content);
  const ended = await box.meshward('decode', 'a.pcap', '--json').ended;
  expect([ended.status, jsonLines(ended.stdout).length]).toEqual([status, lines]);
  expect(ended.stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(words)]);
});
