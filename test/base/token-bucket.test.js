import { expect, it } from 'vitest';
import { TokenBucket } from '../../src/base/token-bucket.ts';

it.each([
  [4, undefined, [4, 4, 4]],
  [2, 6, [6, 2, 6]],
  [0.5, 3, [3, 0, 3]],
])(
  'a bucket of %d a second and a burst of %s gives %j: at first, after 1 s, after long',
  (perSecond, burst, counts) => {
    const clock = { now: 0 };
    const bucket = new TokenBucket(clock, perSecond, burst);
    const takenAt = (now) => {
      clock.now = now;
      return Array.from({ length: 20 }).filter(() => bucket.take()).length;
    };
    expect([0, 1000, 100_000].map(takenAt)).toEqual(counts);
  },
);
