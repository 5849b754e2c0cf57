import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cache } from '../../src/base/cache.ts';

const LIFETIME_MS = 20;
const step = fc.record({ action: fc.constantFrom('set', 'set', 'set', 'delete'), key: fc.nat(12), waitMs: fc.nat(3) });

test('a cache holds the latest entries that are within its limit and their lifetime', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 8 }), fc.array(step, { maxLength: 200, size: 'max' }), (limit, steps) => {
      const clock = { now: 0 };
      const cache = new Cache(clock, limit, LIFETIME_MS);
      let expected = [];
      for (const { action, key, waitMs } of steps) {
        clock.now += waitMs;
        cache[action](key, true);
        expected = expected.filter((entry) => entry.key !== key && entry.setAt + LIFETIME_MS > clock.now);
        if (action === 'set') expected = [...expected, { key, setAt: clock.now }].slice(-limit);
        expect(cache.keys()).toEqual(expected.map((entry) => entry.key));
      }
    }),
  );
});
