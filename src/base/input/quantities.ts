/** Numbers with units. Without a unit they are seconds, metres, bytes or packets a second. */
import type { z } from 'zod';
import { quote } from '../errors.ts';
import { Invalid, NUMBER, parseNumber, scalar } from './schema.ts';

export const WITH_UNIT = new RegExp(`^(${NUMBER.source})\\s*([^\\d.,]*)$`);

interface ValueRange {
  readonly min: number;
  readonly max: number;
  readonly range: string;
}

function quantity(what: string, factorOf: (unit: string) => number | undefined, { min, max, range }: ValueRange) {
  return scalar(what, (text) => {
    if (/^\d+,\d/.test(text))
      return new Invalid(`${quote(text)} has a comma; write decimals with a point, and no separators`);
    const [, digits = '', unit = ''] = (text.length < 64 && WITH_UNIT.exec(text)) || [];
    const [number, factor] = [parseNumber(digits), factorOf(unit)];
    if (number === undefined || factor === undefined) return undefined;
    // Rounded, or 1.1s would be 1100.0000000000002 ms.
    const value = Number((number * factor).toPrecision(15));
    return value >= min && value <= max ? value : new Invalid(`${quote(text)} is out of range: ${range}`);
  });
}

function units(factors: Record<string, number>): (unit: string) => number | undefined {
  const table = new Map(Object.entries(factors));
  return (unit) => table.get(unit.toLowerCase());
}

export const MAX_DURATION_MS = 20 * 86_400_000;

/** In milliseconds. */
export const duration = quantity(
  'a time such as 30s or 20ms',
  units({ '': 1e3, us: 1e-3, µs: 1e-3, μs: 1e-3, ms: 1, s: 1e3, sec: 1e3, min: 6e4, h: 36e5 }),
  { min: 0, max: MAX_DURATION_MS, range: '0 to 480h' },
);

const metres = units({ '': 1, m: 1, km: 1e3 });
export const distance = quantity('a distance such as 250 or 1.5km', metres, {
  min: 0,
  max: 1e8,
  range: '0 to 100000km',
});
export const MAX_COORDINATE = 1e8;
export const coordinate = quantity('a coordinate in metres', metres, {
  min: -MAX_COORDINATE,
  max: MAX_COORDINATE,
  range: 'within 100000km',
});

export const MAX_SPEED = 1e6;
/** In metres a second. */
export const speed = quantity('a speed such as 20 or 50km/h', units({ '': 1, 'm/s': 1, mps: 1, 'km/h': 1 / 3.6 }), {
  min: 0,
  max: MAX_SPEED,
  range: `0 to ${MAX_SPEED}m/s`,
});

/** From 0 to 1. */
export const share = quantity('a share such as 0.1 or 10%', units({ '': 1, '%': 0.01 }), {
  min: 0,
  max: 1,
  range: '0 to 1, or 0% to 100%',
});

export const MAX_PACKET_BYTES = 60_000;

export const packetSize = quantity('a size in bytes', units({ '': 1, b: 1, bytes: 1, kb: 1e3, kib: 1024 }), {
  min: 1,
  max: MAX_PACKET_BYTES,
  range: `1 to ${MAX_PACKET_BYTES} bytes`,
}).refine(Number.isInteger, 'expected a whole number of bytes');

export const MAX_PACKET_RATE = 100_000;

export const packetRate = quantity('packets a second, such as 10', units({ '': 1, '/s': 1, pps: 1 }), {
  min: 1e-6,
  max: MAX_PACKET_RATE,
  range: `above 0, and at most ${MAX_PACKET_RATE}`,
});

const PREFIXES = units({ '': 1, k: 1e3, m: 1e6, g: 1e9 });

/** In bits a second. A capital B, or no unit at all, means bytes. */
export const bitRate = quantity(
  'a rate such as 2Mbit',
  (unit) => {
    const [, prefix = '', base] = /^([kmg]?)(bit|b|)(?:ps|\/s)?$/i.exec(unit) ?? [];
    if (base === undefined || (base === '' && prefix !== '')) return undefined;
    return (PREFIXES(prefix) as number) * (base === 'B' || base === '' ? 8 : 1);
  },
  { min: 1000, max: 1e12, range: '1kbit to 1000Gbit' },
);

export function positive<T extends z.ZodType<number>>(schema: T): T {
  return schema.refine((value) => value > 0, 'must be more than 0');
}

/** A duration no shorter than one such as `1s`. */
export function atLeast(shortest: string): typeof duration {
  const shortestMs = duration.parse(shortest);
  return duration.refine((ms) => ms >= shortestMs, `at least ${shortest}`);
}
