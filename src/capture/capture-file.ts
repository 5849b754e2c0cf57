/** The file of `--pcap`. Several runs follow each other in it. */
import { closeSync, openSync, writeSync } from 'node:fs';
import { BadInput, causeOf, codeOf, Failure } from '../base/errors.ts';
import type { OutgoingFrame } from '../core/wire/frame.ts';
import { pcapHeader, pcapRecord } from './pcap-writer.ts';

const STANDARD_OUTPUT = 1;
const PAUSE = new Int32Array(new SharedArrayBuffer(4));

/** Each frame is written at once, so the file is whole however the run ends, and a live reader is never behind. */
export class CaptureFile {
  private readonly descriptor: number;
  private error: unknown;

  /** `-` is standard output. */
  constructor(private readonly path: string) {
    try {
      this.descriptor = path === '-' ? STANDARD_OUTPUT : openSync(path, 'w');
    } catch (error) {
      throw new BadInput(`--pcap: cannot write ${path}: ${causeOf(error)}`);
    }
    this.write(pcapHeader());
  }

  add(epochMs: number, frame: OutgoingFrame): void {
    this.write(pcapRecord(epochMs, frame));
  }

  /** Throws if some of it could not be written. A reader that has left, as when Wireshark is closed, is no fault. */
  close(): void {
    if (this.descriptor !== STANDARD_OUTPUT) closeSync(this.descriptor);
    if (this.error && codeOf(this.error) !== 'EPIPE')
      throw new Failure(`the capture ${this.path} is incomplete: ${causeOf(this.error)}`);
  }

  private write(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length && !this.error; ) {
      try {
        done += writeSync(this.descriptor, bytes, done);
      } catch (error) {
        // A pipe is full.
        if (codeOf(error) === 'EAGAIN') Atomics.wait(PAUSE, 0, 0, 1);
        else this.error = error;
      }
    }
  }
}
