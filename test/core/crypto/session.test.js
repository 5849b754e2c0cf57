import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keysOf } from '../../../src/core/crypto/credentials.ts';
import { ReplayWindow, WINDOW } from '../../../src/core/crypto/replay.ts';
import { Session } from '../../../src/core/crypto/session.ts';

const [header, text] = [Buffer.from('header'), Buffer.from('text')];
const ends = () =>
  ['initiator', 'responder'].map((role) => new Session(Buffer.alloc(32, 1), Buffer.alloc(32, 2), role));

test('each direction has its own key, so a frame cannot be reflected', () => {
  const [a, b] = ends();
  const sealed = a.seal(header, text);
  expect(b.seal(header, text).text).not.toEqual(sealed.text);
  expect(a.open(header, sealed)).toBe('forged');
  expect(Buffer.from(b.open(header, sealed))).toEqual(text);
});

test('a forged frame does not move the window', () => {
  const [a, b] = ends();
  const sealed = a.seal(header, text);
  expect(b.open(header, { ...sealed, counter: 1_000_000 })).toBe('forged');
  expect(Buffer.from(b.open(header, sealed))).toEqual(text);
  expect(b.open(header, sealed)).toBe('replayed');
});

test('the window takes each counter once, in any order, unless it is too old', () => {
  const step = fc.oneof(
    fc.integer({ min: -5, max: 5 }),
    fc.constantFrom(-WINDOW, 1 - WINDOW, WINDOW - 1, WINDOW, 3 * WINDOW),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60 }), (steps) => {
      const [window, seen] = [new ReplayWindow(), new Set()];
      let counter = 0;
      for (const by of steps) {
        counter = Math.max(0, counter + by);
        const fresh = !seen.has(counter) && counter > Math.max(-1, ...seen) - WINDOW;
        expect(window.isFresh(counter)).toBe(fresh);
        if (!fresh) continue;
        window.mark(counter);
        seen.add(counter);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('printing keys or a session shows no secret', () => {
  const shown = inspect([ends()[0], keysOf(Buffer.alloc(64, 0xab))], { depth: 9, showHidden: false });
  expect(shown).not.toMatch(/sendKey|receiveKey|ab ab ab/);
  expect(shown).toMatch(/publicKey/);
});

test.each([8, 16, 64])('a replay window of %i has just those of its latest counters that were marked', (size) => {
  const property = fc.property(fc.array(fc.nat(3 * size), { maxLength: 40, size: 'max' }), (counters) => {
    const [window, marked] = [new ReplayWindow(size), new Set()];
    for (const counter of counters.filter((one, at) => one > Math.max(...counters.slice(0, at)) - size)) {
      window.mark(counter);
      marked.add(counter);
    }
    const all = Array.from({ length: 4 * size }, (_, at) => at - 2);
    const isRecent = (one) => one > Math.max(-1, ...marked) - size;
    expect(all.filter((one) => window.has(one))).toEqual(all.filter((one) => isRecent(one) && marked.has(one)));
    expect(all.filter((one) => window.isFresh(one))).toEqual(all.filter((one) => isRecent(one) && !marked.has(one)));
  });
  fc.assert(property, { seed: 6479, numRuns: 50 });
});
