/** The flags and checks that the `ca` commands share. */
import { existsSync } from 'node:fs';
import { z } from 'zod';
import { BadInput } from '../../base/errors.ts';
import { address, Invalid, scalar } from '../../base/input/schema.ts';
import { LAST_EXPIRY } from '../../core/crypto/certificate.ts';
import { alreadyExists, kindOf } from '../../runtime/authority/files.ts';

export const FOLDER = 'The authority’s folder';

/** An address, which may have a prefix length as in the daemon's --address. */
export const nodeAddress = z.preprocess((input) => String(input).replace(/\/\d{1,2}\s*$/, ''), address);

const SECONDS: Record<string, number> = { s: 1, min: 60, h: 3600, d: 86_400, y: 365 * 86_400 };

/** The value of --expires, in seconds since 1970. A date is in UTC. */
export const expiry = scalar('a span such as 90d, or a date such as 2030-01-31', (text) => {
  const now = Math.floor(Date.now() / 1000);
  const [, count, unit = ''] = /^(\d+)\s*(s|min|h|d|y)$/.exec(text) ?? [];
  const date = new Date(/^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d)?Z)?$/.test(text) ? text : Number.NaN);
  if (!count && date.toJSON()?.slice(0, 10) !== text.slice(0, 10)) return undefined;
  const expires = count ? now + Number(count) * (SECONDS[unit] as number) : date.getTime() / 1000;
  return expires > now && expires <= LAST_EXPIRY ? expires : new Invalid('it must lie in the future, and before 2106');
});

/** Even `--force` replaces only a file of the kind that is being written, or one too damaged to tell. */
export function checkReplaceable(path: string, kind: string, force: boolean): void {
  if (!existsSync(path)) return;
  if (!force) throw alreadyExists(path);
  let found = kind;
  try {
    found = kindOf(path);
  } catch {}
  if (found !== kind)
    throw new BadInput(`${path} is a Meshward ${found} file, which even --force does not overwrite with another kind`);
}
