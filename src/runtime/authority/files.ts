/** The JSON files of keys and certificates. No error quotes their content, since it may be a secret. */
import { z } from 'zod';
import { type Address, formatAddress, isUnicast, parseAddress } from '../../base/address.ts';
import { BadInput, causeOf, codeOf } from '../../base/errors.ts';
import { writeAtomically } from '../../base/files.ts';
import { isMapping } from '../../base/input/schema.ts';
import { readText } from '../../base/input/text-file.ts';
import { decodeCertificate, encodeCertificate } from '../../core/crypto/certificate.ts';

const VERSION = 1;
const MAX_MEGABYTES = 16;

const NAMES = {
  authority: 'an authority’s private key',
  directory: 'an authority’s directory',
  identity: 'an identity',
  request: 'a request for a certificate',
  certificate: 'a certificate',
} as const;

export type KeyFileKind = keyof typeof NAMES;

const PRIVATE: readonly KeyFileKind[] = ['authority', 'identity'];

/** A field that is text in the file. `decode` returns nothing for text that it cannot read. */
function textual<T>(decode: (text: string) => T | undefined, encode: (value: T) => string) {
  return z.codec(
    z.string(),
    z.custom<T>((value) => value !== undefined),
    { decode: (text) => decode(text.trim()) as T, encode },
  );
}

const toBase64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');

function fromBase64(text: string): Uint8Array | undefined {
  const bytes = Buffer.from(text, 'base64');
  return toBase64(bytes) === text ? bytes : undefined;
}

export const bytesField = (length: number) =>
  textual((text) => {
    const bytes = fromBase64(text);
    return bytes?.length === length ? bytes : undefined;
  }, toBase64);

export const addressField = textual<Address>((text) => {
  const address = parseAddress(text);
  return address !== undefined && isUnicast(address) ? address : undefined;
}, formatAddress);

export const certificateField = textual(
  (text) => decodeCertificate(fromBase64(text) ?? new Uint8Array(0)),
  (certificate) => toBase64(encodeCertificate(certificate)),
);

function parse(path: string, text: string): { kind: KeyFileKind; content: Record<string, unknown> } {
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    throw new BadInput(`${path} is damaged, or no key file of Meshward’s: it is not whole JSON`);
  }
  const kind = (Object.keys(NAMES) as KeyFileKind[]).find(
    (name) => isMapping(content) && content.format === `meshward-${name}`,
  );
  if (!kind || !isMapping(content))
    throw new BadInput(`${path} is damaged, or no key file of Meshward’s: its "format" is unknown`);
  if (Number(content.version) > VERSION) {
    throw new BadInput(`${path} has version ${Number(content.version)}, but this Meshward reads version ${VERSION}`);
  }
  if (Number(content.version) !== VERSION) throw new BadInput(`${path} is damaged: its "version" cannot be read`);
  return { kind, content };
}

export function kindOf(path: string): KeyFileKind {
  return parse(path, readText(path, MAX_MEGABYTES)).kind;
}

export class KeyFile<T> {
  constructor(
    private readonly kind: KeyFileKind,
    private readonly schema: z.ZodType<T, object>,
  ) {}

  read(path: string): T {
    return this.decode(path, readText(path, MAX_MEGABYTES));
  }

  /** `path` names the text in errors. */
  decode(path: string, text: string): T {
    const { kind, content } = parse(path, text);
    if (kind !== this.kind) throw new BadInput(`${path} is ${NAMES[kind]}, but ${NAMES[this.kind]} is needed`);
    const { data, error } = this.schema.safeParse(content);
    if (error) throw new BadInput(`${path} is damaged: its "${String(error.issues[0]?.path[0])}" cannot be read`);
    return data;
  }

  encode(value: T): string {
    return `${JSON.stringify({ format: `meshward-${this.kind}`, version: VERSION, ...this.schema.encode(value) }, null, 2)}\n`;
  }

  /** The file appears whole or not at all. One that holds a secret has mode 0600 from its creation. */
  write(path: string, value: T, overwrite: boolean): void {
    try {
      writeAtomically(path, [this.encode(value)], { mode: PRIVATE.includes(this.kind) ? 0o600 : 0o644, overwrite });
    } catch (error) {
      throw codeOf(error) === 'EEXIST' ? alreadyExists(path) : new BadInput(`cannot write ${path}: ${causeOf(error)}`);
    }
  }
}

export function alreadyExists(path: string): BadInput {
  return new BadInput(`${path} already exists; choose another name, or overwrite it with --force`);
}
