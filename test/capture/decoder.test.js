import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { wireReference } from '../../src/capture/wire-reference.ts';
import { allLayouts } from '../../src/runtime/layouts/catalog.ts';
import { captureOf, hex, read } from '../support/captures.js';
import { FUTURE_LAYOUTS, specimens } from '../support/specimens.js';

const lineOf = (bytes) => read(captureOf([{ bytes: hex(bytes) }])).lines[0];

test('a message’s JSON has every field, with addresses dotted and bytes in hex', () => {
  expect(lineOf('02 4000 03 0a000009 00000005 0a000002 00001770 0104000003e8 4f02abcd').message).toEqual({
    kind: 'RREP',
    repair: false,
    ackRequired: true,
    prefixSize: 0,
    hopCount: 3,
    destination: '10.0.0.9',
    destinationSequence: 5,
    originator: '10.0.0.2',
    lifetimeMs: 6000,
    extensions: [
      { kind: 'HELLO_INTERVAL', intervalMs: 1000 },
      { kind: 'unknown', type: 79, value: 'abcd' },
    ],
  });
});

test.for([
  ['HELLO destination=10.0.0.1 destinationSequence=5 lifetimeMs=2000', '02000000 0a000001 00000005 0a000001 000007d0'],
  ['RERR noDelete unreachable=[destination=10.0.0.9 sequence=4]', '03800001 0a000009 00000004'],
  [
    'DATA protocol=2 hopCount=0 id=1 source=10.0.0.1 destination=10.0.0.2 payload=5B + ECHO answer token=9',
    '200200 00000001 0a000001 0a000002 8000000009',
  ],
  ['[malformed] DATA: a bad ECHO payload', '200200 00000001 0a000001 0a000002 80'],
  ['[malformed] RREQ: cut short', '0100'],
  ['[malformed] an empty datagram', ''],
])('a datagram reads as %s', ([summary, bytes]) => {
  expect(lineOf(bytes).summary).toBe(summary);
});

test('every layout is decoded, one that is added later too', () => {
  const { lines } = read(captureOf(specimens(FUTURE_LAYOUTS, 3)), { layouts: FUTURE_LAYOUTS });
  const parts = lines.flatMap(({ message }) => [message, message.payload ?? [], message.extensions ?? []].flat());
  expect(new Set(parts.map(({ kind }) => kind))).toEqual(
    new Set(['unknown', ...FUTURE_LAYOUTS.map(({ kind }) => kind)]),
  );
});

test('docs/wire.md is current', () => {
  const page = readFileSync(new URL('../../docs/wire.md', import.meta.url), 'utf8').replaceAll('\r\n', '\n');
  expect(page, 'the layouts have changed: run `npm run docs:wire`').toBe(wireReference());
  for (const { kind } of allLayouts()) expect(page).toContain(`### ${kind}\n`);
});
