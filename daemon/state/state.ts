/**
 * The numbers that a restart must keep (RFC 3561, section 6.13).
 *
 * Before any frame that shows them leaves, the file either has them or says that it does not. So a killed daemon never
 * goes on from stale numbers. They are forced to the disk only at a clean exit, so after the machine itself has crashed
 * they count as lost.
 */
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import type { Address } from '../../src/base/address.ts';
import { BadInput, causeOf, Failure } from '../../src/base/errors.ts';
import { TokenBucket } from '../../src/base/token-bucket.ts';
import type { SavedState } from '../../src/core/router.ts';
import { PROCESS_CLOCK } from '../../src/runtime/real-time.ts';
import type { Log } from '../log.ts';
import { encodeState, readState, type StateStatus, statePath } from './format.ts';
import { lockFolder } from './lock.ts';

/** Others can change our numbers with each datagram. Beyond this rate the file falls behind, and then catches up. */
const WRITES_PER_SECOND = 20;
const WRITE_BURST = 100;
const CATCH_UP_MS = 1000;

export class StateFile {
  private readonly path: string;
  private readonly unlock: () => void;
  private readonly writes = new TokenBucket(PROCESS_CLOCK, WRITES_PER_SECOND, WRITE_BURST);
  /** What the file lacks, while it is behind or cannot be written. */
  private backlog: { state: () => SavedState; readonly timer: NodeJS.Timeout } | undefined;
  private failing = false;

  constructor(
    private readonly folder: string,
    private readonly address: Address,
    private readonly log: Log,
    /** Whether it is to outlast the machine. A lab's is not, and waiting for the disk would draw out its restarts. */
    private readonly durable: boolean,
  ) {
    this.path = statePath(folder);
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
    } catch (error) {
      throw new BadInput(`cannot make the state folder ${folder}: ${causeOf(error)}`);
    }
    this.unlock = lockFolder(folder);
  }

  /** Nothing on a first start. */
  load(): SavedState | 'lost' | undefined {
    const state = readState(this.folder, this.address);
    if (typeof state !== 'string') return state;
    this.log.warn(`${this.path} ${state}: this node stays out of routing for DELETE_PERIOD, so that no loop can form`);
    return 'lost';
  }

  /** Throws if the file cannot be written. Forcing it to the disk keeps an earlier clean exit from passing for this one. */
  open(state: SavedState): void {
    try {
      this.write(state, 'open', true);
    } catch (error) {
      throw new Failure(`cannot write ${this.path}: ${causeOf(error)}`);
    }
  }

  /** `state` is called only for a write. */
  save(state: () => SavedState, closed = false): void {
    if (closed) {
      this.dropBacklog();
      this.attempt(state(), 'closed');
    } else if (this.backlog) this.backlog.state = state;
    else {
      const status = this.writes.take() ? 'open' : 'behind';
      if (!this.attempt(state(), status) || status === 'behind')
        this.backlog = { state, timer: setTimeout(() => this.catchUp(), CATCH_UP_MS) };
    }
  }

  /** Unlocks the folder. */
  close(): void {
    this.dropBacklog();
    this.unlock();
  }

  private catchUp(): void {
    const state = this.backlog?.state;
    this.dropBacklog();
    if (state) this.save(state);
  }

  private dropBacklog(): void {
    clearTimeout(this.backlog?.timer);
    this.backlog = undefined;
  }

  /** If it cannot write, the node goes on, and the file is emptied: stale numbers are worse than none. */
  private attempt(state: SavedState, status: StateStatus): boolean {
    try {
      this.write(state, status, status === 'closed');
      if (this.failing) this.log.info(`can write ${this.path} again`);
      this.failing = false;
    } catch (error) {
      const outlook = this.empty() ? 'a restart will have to wait' : 'it is stale: empty it before a restart';
      if (!this.failing) this.log.error(`cannot write ${this.path}: ${causeOf(error)}; ${outlook}`);
      this.failing = true;
    }
    return !this.failing;
  }

  /** An empty file needs no room. One that has gone is made again, since its absence would pass for a first start. */
  private empty(): boolean {
    try {
      writeFileSync(this.path, '', { mode: 0o600 });
      return true;
    } catch {
      return false;
    }
  }

  private write(state: SavedState, status: StateStatus, flush: boolean): void {
    const options = { mode: 0o600, flush: flush && this.durable };
    writeFileSync(`${this.path}.new`, encodeState(this.address, state, status), options);
    renameSync(`${this.path}.new`, this.path);
    if (options.flush && process.platform !== 'win32') flushFolder(this.folder);
  }
}

/** A rename is on the disk only once its folder is. */
function flushFolder(folder: string): void {
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
