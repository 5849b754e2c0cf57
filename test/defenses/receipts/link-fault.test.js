import fc from 'fast-check';
import { expect, test } from 'vitest';
import { judge } from '../../../src/defenses/receipts/link-fault.ts';
import { entryTag } from '../../../src/defenses/receipts/proofs.ts';
import { propertySettings } from '../../support/random-networks.js';

const keysFor = (count) => Array.from({ length: count }, (_, at) => Buffer.alloc(32, at + 1));
const EMPTY = { source: 1, destination: 2, lane: 3, entries: [] };
const COMPLAINT = { missing: 0b0110, receipted: 7 };
const AGREES = { audited: true, seen: 0b1111, receipted: 7 };

const wrap = (inner, entry, key) => ({
  ...inner,
  entries: [{ ...entry, tag: entryTag(key, inner, entry) }, ...inner.entries],
});
const reportOf = (entries, keys, inner = EMPTY) =>
  entries.reduceRight((report, entry, at) => wrap(report, entry, keys[at]), inner);

test.each([
  ['all agree', [AGREES, AGREES, AGREES], undefined],
  ['a frame did not reach the second', [AGREES, { ...AGREES, seen: 0b1011 }], { at: 1, fault: 'frames' }],
  ['only frames that nobody misses are absent', [AGREES, AGREES, { ...AGREES, seen: 0b0110 }], undefined],
  ['the third gave a later receipt', [AGREES, AGREES, { ...AGREES, receipted: 8 }], { at: 2, fault: 'receipts' }],
  ['the third is silent', [AGREES, AGREES], { at: 2, fault: 'silence' }],
  ['the first cannot go on', [{ ...AGREES, audited: false }], { at: 1, fault: 'broken' }],
])('the verdict when %s', (_, entries, verdict) => {
  const keys = keysFor(3);
  expect(judge(reportOf(entries, keys), keys, COMPLAINT)).toEqual(verdict);
});

test('an answer to no audit blames nobody', () => {
  const keys = keysFor(3);
  expect(judge(reportOf([{ ...AGREES, seen: 0 }], keys), keys)).toBeUndefined();
});

test('whatever one relay does and reports, the blamed link touches it', () => {
  const entry = fc.record({ audited: fc.boolean(), seen: fc.nat(15), receipted: fc.integer({ min: 6, max: 8 }) });
  const story = fc.record({
    before: fc.nat(4),
    behind: fc.integer({ min: 1, max: 4 }),
    // What it let through, and how far the receipts for that came: up to it.
    passed: fc.record({ seen: fc.nat(15), receipted: fc.nat(9) }),
    own: fc.oneof(fc.constant(AGREES), entry),
    deed: fc.constantFrom('wrap', 'silence', 'cut', 'alter', 'invent', 'shorten', 'skip', 'misTag'),
    lie: entry,
    victim: fc.nat(3),
  });
  const faults = new Set();
  const property = fc.property(story, ({ before, behind, passed, own, deed, lie, victim }) => {
    const keys = keysFor(before + 1 + behind);
    const key = keys[before];
    const truth = reportOf(Array(behind).fill({ audited: true, ...passed }), keys.slice(before + 1));
    const altered = truth.entries.map((one, at) => (at === victim % behind ? { ...one, ...lie } : one));
    const told = {
      wrap: wrap(truth, own, key),
      silence: EMPTY,
      cut: wrap(EMPTY, own, key),
      alter: wrap({ ...truth, entries: altered }, own, key),
      invent: wrap(wrap(EMPTY, lie, key), own, key),
      shorten: wrap({ ...truth, entries: truth.entries.slice(0, -1) }, own, key),
      skip: truth,
      misTag: wrap(truth, own, Buffer.alloc(32)),
    }[deed];
    const report = reportOf(Array(before).fill(AGREES), keys, told);
    // With no report at all, the source's own timer blames the first link.
    const verdict = report.entries.length > 0 && judge(report, keys, COMPLAINT);
    if (!verdict) return;
    faults.add(verdict.fault);
    expect([before, before + 1]).toContain(verdict.at);
  });
  fc.assert(property, propertySettings(600));
  expect([...faults].sort()).toEqual(['broken', 'forged', 'frames', 'receipts', 'silence']);
});
