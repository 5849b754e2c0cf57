/** The file of `--keylog`, as a node or a test network appends to it. */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { BadInput, causeOf } from '../../base/errors.ts';
import { withFile } from '../../base/files.ts';
import type { KeySink } from '../../core/crypto/session.ts';
import { formatLine, LABEL, parseLine, textOf } from './format.ts';

const OWNER_ONLY = 0o600;
const HEAD_BYTES = 4096;

function refusal(path: string, error: unknown): BadInput {
  return new BadInput(`--keylog: cannot write ${path}: ${causeOf(error)}`);
}

/** Checks the path without writing. A slip such as `--keylog a.id` must not spoil the identity, so other files are refused. */
export function checkKeyLog(path: string): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (path === '' || path === '-' || existing?.isFile() === false) throw new Error('name an ordinary file');
    fs.accessSync(existing ? path : dirname(path), fs.constants.W_OK);
    if (existing && !beginsAsKeyLog(path)) throw new Error('it exists, and is no key log');
  } catch (error) {
    throw refusal(path, error);
  }
}

function beginsAsKeyLog(path: string): boolean {
  const head = Buffer.alloc(HEAD_BYTES);
  const length = withFile(path, 'r', (descriptor) => fs.readSync(descriptor, head));
  const lines = textOf(head.subarray(0, length)).split(/[\r\n]/);
  const first = lines.find((line) => parseLine(line) !== 'blank');
  return first === undefined || LABEL.startsWith(first.trim().slice(0, LABEL.length));
}

/** Each line is one write in append mode, made before its keys are used. Several processes can share a file. */
export class KeyLogWriter {
  private readonly descriptor: number;
  /** The file ends in the middle of a line, which must not spoil the next. */
  private isMidLine: boolean;
  private hasFailed = false;

  /** `failed` is told of the first line that could not be written. Later ones are still tried. */
  constructor(
    private readonly path: string,
    private readonly failed: (message: string) => void,
  ) {
    checkKeyLog(path);
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(path, 'a+', OWNER_ONLY);
      const { mode, size } = fs.fstatSync(descriptor);
      if ((mode & 0o777) !== OWNER_ONLY) restrict(descriptor);
      const last = Buffer.from('\n');
      if (size > 0) fs.readSync(descriptor, last, 0, 1, size - 1);
      this.isMidLine = last.toString() !== '\n';
      this.descriptor = descriptor;
    } catch (error) {
      if (descriptor !== undefined) fs.closeSync(descriptor);
      throw refusal(path, error);
    }
  }

  readonly add: KeySink = (keys) => {
    const line = `${this.isMidLine ? '\n' : ''}${formatLine(keys)}`;
    try {
      this.isMidLine = fs.writeSync(this.descriptor, line) < line.length;
      if (this.isMidLine) throw new Error('a line was cut short');
    } catch (error) {
      if (!this.hasFailed) this.failed(`the key log ${this.path} is incomplete: ${causeOf(error)}`);
      this.hasFailed = true;
    }
  };

  close(): void {
    fs.closeSync(this.descriptor);
  }
}

function restrict(descriptor: number): void {
  try {
    fs.fchmodSync(descriptor, OWNER_ONLY);
  } catch {
    throw new Error('its mode cannot be set to 0600; name a file of your own');
  }
}
