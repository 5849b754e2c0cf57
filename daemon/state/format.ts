/** The content of state.json, and whether it can be trusted. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { type Address, formatAddress } from '../../src/base/address.ts';
import { BadInput, causeOf, codeOf, Failure } from '../../src/base/errors.ts';
import { address as dotted, isMapping } from '../../src/base/input/schema.ts';
import { hash, hex } from '../../src/core/crypto/symmetric.ts';
import type { SavedState } from '../../src/core/router.ts';
import { toSequence } from '../../src/core/wire/sequence.ts';

const VERSION = 1;
const BOOT_ID_FILE = '/proc/sys/kernel/random/boot_id';

export const BOOT_ID = existsSync(BOOT_ID_FILE) ? readFileSync(BOOT_ID_FILE, 'utf8').trim() : null;

/** `behind`: frames may have shown later numbers than these. */
export type StateStatus = 'open' | 'closed' | 'behind';

const sequence = z.uint32().transform(toSequence);
const stored = z.object({
  version: z.literal(VERSION),
  address: dotted,
  closed: z.boolean(),
  behind: z.boolean().optional(),
  bootId: z.string().nullable(),
  sequence,
  requestId: z.uint32(),
  quietMs: z.number().nonnegative(),
  numbers: z.array(z.tuple([dotted, sequence])),
});

export const statePath = (folder: string): string => join(folder, 'state.json');

const checksumOf = (content: object): string => hex(hash(Buffer.from(JSON.stringify(content))).subarray(0, 8));

export function encodeState(address: Address, state: SavedState, status: StateStatus): string {
  const content = {
    version: VERSION,
    address: formatAddress(address),
    closed: status === 'closed',
    // Without a boot id, an open file is trusted by no reader of this version.
    ...(status === 'behind' ? { behind: true, bootId: null } : { bootId: BOOT_ID }),
    ...state,
    numbers: state.numbers.map(([destination, number]) => [formatAddress(destination), number]),
  };
  return `${JSON.stringify({ ...content, checksum: checksumOf(content) })}\n`;
}

/** The numbers; or why they are lost; or nothing on a first start. Throws for a file that must not be overwritten. */
export function readState(folder: string, address: Address): SavedState | string | undefined {
  const path = statePath(folder);
  let parsed: unknown;
  try {
    const text = readFileSync(path, 'utf8');
    if (text === '') return 'is empty, as after a full disk';
    parsed = JSON.parse(text);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    if (!(error instanceof SyntaxError)) throw new Failure(`cannot read ${path}: ${causeOf(error)}`);
  }
  if (!isMapping(parsed)) return 'is damaged';
  const { checksum, ...content } = parsed;
  if (typeof content.version === 'number' && content.version > VERSION)
    throw new BadInput(`${path} has version ${content.version}, but this Meshward reads version ${VERSION}`);
  const { data } = stored.safeParse(content);
  if (!data || (checksum !== undefined && checksum !== checksumOf(content))) return 'is damaged';
  if (data.address !== address)
    throw new BadInput(`${path} is the state of ${formatAddress(data.address)}; give each node a folder of its own`);
  if (data.behind) return 'was behind a flood of changes when the daemon was killed';
  const isCurrent = data.closed || (BOOT_ID !== null && data.bootId === BOOT_ID);
  return isCurrent ? data : 'was left open when the machine went down';
}
