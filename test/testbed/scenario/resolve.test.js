import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatAddress } from '../../../src/base/address.ts';
import { BadInput } from '../../../src/base/errors.ts';
import { readDocument } from '../../../src/base/input/document.ts';
import { addressOf, indexOf } from '../../../src/testbed/scenario/plan.ts';
import { resolve } from '../../../src/testbed/scenario/resolve.ts';
import { writeFiles } from '../../support/files.js';
import { BUILT_IN } from '../../support/registry.js';

const SAMPLE = 'test/samples/scenario-1.yaml';
const load = (content) => resolve(readDocument(writeFiles({ 's.yaml': content })), BUILT_IN);

test('a scenario of version 1 is read whole', () => {
  expect(resolve(readDocument(SAMPLE), BUILT_IN)).toMatchObject({
    durationMs: 30_000,
    defense: { name: 'spaodv' },
    aodv: { hello: true },
    radio: { rangeMetres: 250, delayMs: 2, bitsPerSecond: 2e6, linkFeedback: true },
    nodes: [
      { name: 'a' },
      { at: [200, 0] },
      {},
      { joinsMs: 10_000, attack: { name: 'blackhole', options: { sequence: 'near' } } },
    ],
    links: [{}, {}, {}, {}, { from: 1, to: 2, quality: { loss: 0.1, delayMs: 20 } }, { from: 2, to: 1 }],
    flows: [{ from: 0, to: 2, perSecond: 10, size: 512, startMs: 2000, stopMs: 28_000 }],
    events: [{ atMs: 12_000, action: { type: 'cut', a: 0, b: 1 } }, {}, { action: { type: 'restart', node: 1 } }],
  });
});

test.each(readdirSync('scenarios').filter((file) => file.endsWith('.yaml')))(
  'the ready scenario %s has flows',
  (file) => {
    expect(resolve(readDocument(`scenarios/${file}`), BUILT_IN).flows.length).toBeGreaterThan(0);
  },
);

test('only the nodes are required, and any text is a name', () => {
  const { nodes } = load('nodes: [007, no, 1.0, Zoë, 節点, __proto__, "a b"]');
  expect(nodes.map(({ name }) => name)).toEqual(['007', 'no', '1.0', 'Zoë', '節点', '__proto__', 'a b']);
});

test('addresses skip those that end in 0 or 255', () => {
  expect([0, 253, 254].map((index) => formatAddress(addressOf(index)))).toEqual([
    '10.77.0.1',
    '10.77.0.254',
    '10.77.1.1',
  ]);
  for (const index of [0, 253, 254, 19_999]) expect(indexOf(addressOf(index))).toBe(index);
});

describe('the same plan comes from a file', () => {
  const text = readFileSync(SAMPLE, 'utf8');
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  test.each([
    ['with a byte-order mark', `\ufeff${text}`],
    ['in UTF-16', utf16],
    ['in big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with a legacy code page in a comment', Buffer.from(`# café\n${text}`, 'latin1')],
    [
      'with other letter case',
      text.replace('defense: spaodv', 'Defense: SPAODV').replace('linkFeedback', 'LINK_FEEDBACK'),
    ],
    ['with numbers as strings', text.replace('seed: 1', 'seed: "1"').replace('range: 250', "range: ' 250 m '")],
    ['with other units', text.replace('30s', '0.5min').replace('loss: 0.1', 'loss: 10%').replace('2Mbit', '2000 kb/s')],
  ])('%s', (_, content) => expect(load(content)).toEqual(load(text)));
});

describe('a bad scenario is refused with its file, line and cause', () => {
  const two = 'nodes: [a, b]\n';
  test.each([
    ['', 1, /empty/],
    ['duration: 3s', 1, /nodes: missing/],
    ['nodes: []', 1, /at least one node/],
    ['- a\n- b', 1, /expected a mapping/],
    [`${two}flows: [{ from: a\n`, 2, /./],
    [`${two}nodes: [c]`, 2, /unique/],
    [`${two}version: 2`, 2, /newer than this Meshward/],
    [`${two}durration: 3s`, 2, /unknown key "durration"; did you mean "duration"/],
    [`${two}defense:\nseed: 2`, 2, /defense: missing/],
    [`${two}duration: soon`, 2, /expected a time/],
    [`${two}duration: -3s`, 2, /out of range/],
    [`${two}duration: 1,5`, 2, /comma/],
    [`${two}defense: spaodw`, 2, /unknown defense "spaodw"; did you mean "spaodv"/],
    [`${two}aodv:\n  hello: true\n  ttlStrat: 2`, 4, /did you mean "ttlStart"/],
    [`${two}radio: { loss: 10 }`, 2, /radio.loss: "10" is out of range/],
    ['nodes:\n  - a\n  - name: m\n    attack: blakhole', 4, /did you mean "blackhole"/],
    ['nodes:\n  - name: m\n    attack:\n      name: blackhole\n      sequence: huge', 5, /far, max, near/],
    ['nodes:\n  - a\n  - a', 3, /already a node named "a"/],
    ['nodes:\n  - { name: a, at: [0, 0] }\n  - b', 3, /needs a position/],
    ['nodes:\n  - { name: a, at: [0] }', 2, /two values/],
    [`${two}links:\n  - [a, b]\n  - [a, x]`, 4, /unknown node "x"/],
    [`${two}links:\n  - [a, b]\n  - [b, a]`, 4, /already linked/],
    [`${two}flows:\n  - from: a\n    to: c`, 4, /unknown node "c"/],
    [`${two}flows:\n  - { from: a, to: a }`, 3, /both ends/],
    [`${two}flows:\n  - { from: a, to: b, start: 5, stop: 2 }`, 3, /later than `start`/],
    [`${two}flows:\n  - { from: a, to: b, rate: 0 }`, 3, /out of range/],
    [`${two}events:\n  - { at: 1 }`, 3, /exactly one of/],
    ['nodes: [a, b, c]\nlinks: [[a, b]]\nevents:\n  - { at: 1, cut: [a, c] }', 4, /none between/],
    [`${two}links: *missing`, 2, /alias/],
    [`${two}links: ${'['.repeat(100_000)}`, 2, /nested more than/],
    [Buffer.from(`${two}flows: [{ from: a, to: é }]`, 'latin1'), 2, /legacy code page/],
  ])('%#', (content, line, cause) => {
    const attempt = () => load(content);
    expect(attempt).toThrow(BadInput);
    expect(attempt).toThrow(`s.yaml:${line}: `);
    expect(attempt).toThrow(cause);
  });

  test('aliases that multiply', () => {
    const levels = Array.from({ length: 9 }, (_, n) => `k${n + 1}: &k${n + 1} [${Array(9).fill(`*k${n}`)}]`);
    expect(() => load(['k0: &k0 [x]', ...levels].join('\n'))).toThrow(/s.yaml:2: its aliases expand/);
  });

  test('a file without an end', () => expect(() => readDocument('/dev/zero')).toThrow(/larger than the limit/));
});
