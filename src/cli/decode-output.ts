/** Where `meshward decode` writes. */
import { once } from 'node:events';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { BadInput, causeOf, Failure } from '../base/errors.ts';
import { isSameFile } from '../base/input/same-file.ts';

const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

export async function print(output: string | Buffer): Promise<void> {
  if (output.length > 0 && !process.stdout.write(output)) await once(process.stdout, 'drain');
}

/** The file of `--out`. It is made at the first write, so an input that is no capture costs no file. */
export class OutFile {
  private descriptor: number | undefined;

  /** `-` is standard output, and as the capture, standard input. */
  constructor(
    private readonly path: string,
    inputs: { readonly capture: string; readonly keylog: string },
  ) {
    if (path === '-' && process.stdout.isTTY)
      throw new BadInput('--out - writes binary data; pipe it on, as in `| wireshark -k -i -`');
    const out = path === '-' ? STANDARD_OUTPUT : path;
    if (isSameFile(out, inputs.capture === '-' ? STANDARD_INPUT : inputs.capture))
      throw new BadInput('--out names the capture that is being read; name another file');
    if (isSameFile(out, inputs.keylog)) throw new BadInput('--out names the key log; name another file');
  }

  async write(bytes: Buffer): Promise<void> {
    if (this.path === '-') return print(bytes);
    try {
      // It holds what the key log protects.
      this.descriptor ??= openSync(this.path, 'w', 0o600);
      writeFileSync(this.descriptor, bytes);
    } catch (error) {
      const Fault = this.descriptor === undefined ? BadInput : Failure;
      throw new Fault(`--out: cannot write ${this.path}: ${causeOf(error)}`);
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}
