import { appendFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Opener } from '../../src/capture/keylog/opener.ts';
import { KeyLogReader } from '../../src/capture/keylog/reader.ts';
import { TEST_TEXT } from '../../src/runtime/node/test-traffic.ts';
import { captureOf, ipv4, ipv6, LINKS, pcap, read, udp } from '../support/captures.js';
import { writeFiles } from '../support/files.js';
import { loggedRun, opened, TWO_WAYS } from '../support/sealed.js';

const TEXT_IN_HEX = Buffer.from(TEST_TEXT).toString('hex');
const PLAIN = { kind: 'TEST', content: expect.stringContaining(TEXT_IN_HEX) };

const openerOf = (keys) => new Opener(new KeyLogReader(writeFiles({ keys })));
const sealedOf = (lines) => lines.filter(({ message }) => 'session' in (message.payload ?? {}));

describe.for(['srd', 'receipts'])('under %s', (name) => {
  const scenario = { ...TWO_WAYS, defense: { name, rekey: '2s' } };
  const run = loggedRun(scenario);
  const capture = captureOf(run.frames);
  const count = sealedOf(read(capture).lines).length;

  test('a key log changes no frame, event or result', () => {
    expect(loggedRun(scenario, false)).toEqual({ ...run, keys: [], keyLog: '' });
  });

  test('the key log opens every hop, both ways and over renewals', async () => {
    const { lines, out, notes } = await opened(capture, openerOf(run.keyLog));
    expect(new Set(sealedOf(lines).map(({ message }) => message.payload.session)).size).toBeGreaterThan(1);
    expect(new Set(sealedOf(lines).map(({ from, to }) => `${from} ${to}`)).size).toBe(4);
    expect(sealedOf(lines).map((line) => line.opened)).toEqual(Array(count).fill(PLAIN));
    expect([capture.includes(TEST_TEXT), out.includes(TEST_TEXT)]).toEqual([false, true]);
    expect(notes).toEqual([`opened ${count} of ${count} sealed frames`]);
  });

  test('the opened capture differs in nothing but the opened payloads', async () => {
    const { lines, out } = await opened(capture, openerOf(run.keyLog));
    const gist = ({ frame, time, from, to, message, opened }) => {
      const { protocol, payload, ...others } = message;
      return { frame, microseconds: Math.round(time * 1e6), from, to, others, payload: opened ?? payload };
    };
    expect(read(out).lines.map(gist)).toEqual(lines.map(gist));
  });

  test.for([
    ['noKey', '', 'the key log has no key for the session'],
    ['wrongKey', run.keyLog.replace(/\w{64}/g, '0'.repeat(64)), 'the key is wrong, or the frame was altered'],
  ])('with %s, frames stay sealed and are counted', async ([reason, keyLog, words]) => {
    const { lines, out, notes } = await opened(capture, openerOf(keyLog));
    expect(sealedOf(lines).map(({ stillSealed }) => stillSealed)).toEqual(Array(count).fill(reason));
    expect(sealedOf(read(out).lines)).toHaveLength(count);
    expect(notes).toEqual([`opened 0 of ${count} sealed frames`, `left ${count} frames sealed: ${words}`]);
  });
});

describe('one sealed frame', () => {
  const { frames, keyLog } = loggedRun({ ...TWO_WAYS, defense: 'srd' });
  const { bytes } = frames.find((frame) => frame.bytes[0] === 32);
  const datagram = udp(bytes);
  const halves = [ipv4(datagram.subarray(0, 64), { more: true }), ipv4(datagram.subarray(64), { offset: 64 })];

  test.for([
    ...Object.entries(LINKS).map(([name, [linkType, wrap]]) => [name, pcap([wrap(ipv4(datagram))], { linkType })]),
    ['IPv6', pcap([ipv6(datagram)])],
    ['IP fragments', pcap(halves)],
  ])('is opened in %s', async ([, capture]) => {
    const { out } = await opened(capture, openerOf(keyLog));
    const [{ frame, from }] = read(capture).lines;
    expect(read(out).lines).toMatchObject([{ frame, from, message: { payload: PLAIN } }]);
  });

  test('stays sealed if a relay altered it, or a snap length cut it', async () => {
    const altered = captureOf([{ bytes: bytes.with(-1, bytes.at(-1) ^ 1) }]);
    const outcomeOf = async (capture) => (await opened(capture, openerOf(keyLog))).lines[0].stillSealed;
    expect(await outcomeOf(altered)).toBe('wrongKey');
    expect(await outcomeOf(pcap([ipv4(datagram)], { snap: 100 }))).toBe('truncated');
  });

  test('waits for its key in a live capture', async () => {
    const path = writeFiles({ keys: '' });
    const opening = opened(captureOf([{ bytes }]), new Opener(new KeyLogReader(path, true), true));
    appendFileSync(path, keyLog);
    expect((await opening).lines[0].opened).toEqual(PLAIN);
  });
});
