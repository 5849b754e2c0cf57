/** The paper's figure 1: a RREQ or RREP goes on only after the neighbour that it came from has answered a CM. */
import { type Address, formatAddress } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { MAX_NEIGHBORS } from '../../core/link/neighbors.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { RREQ } from '../../core/wire/messages.ts';
import { NONCE_BYTES } from '../path-check/messages.ts';
import { asData, HOP_CM, type HopAck } from './messages.ts';

const TRIES = 3;
/** Frames of one neighbour that wait for its ACK. */
const MAX_HELD = 64;

interface Test {
  readonly nonce: Uint8Array;
  /** The node that the CM seems to be for. */
  readonly toward: Address;
  readonly held: ((passed: boolean) => void)[];
}

export class PreviousHop {
  /** One test at a time for each neighbour, and at most MAX_NEIGHBORS. */
  private readonly tests = new Map<Address, Test>();

  /** Neighbours whose RREQs need no new test. */
  private readonly passed: Cache<Address, true>;

  constructor(
    private readonly node: Node,
    rememberMs: number,
  ) {
    this.passed = new Cache(node, MAX_NEIGHBORS, rememberMs);
  }

  /** `toward` is the node to which the frame offers a way, through its sender. */
  test(envelope: Envelope, toward: Address, done: (passed: boolean) => void): void {
    const { from } = envelope;
    const running = this.tests.get(from);
    const judged = (passed: boolean) => {
      this.report(envelope, toward, passed);
      done(passed);
    };
    if (RREQ.is(envelope.message) && this.passed.has(from)) judged(true);
    else if (running ? running.held.length >= MAX_HELD : this.tests.size >= MAX_NEIGHBORS) {
      this.node.refuse(envelope, ['ackQueueFull', 'too many frames wait for an ACK']);
      done(false);
    } else if (running) running.held.push(judged);
    else {
      const test = { nonce: this.node.random.bytes(NONCE_BYTES), toward, held: [judged] };
      this.tests.set(from, test);
      this.ask(from, test, 0);
    }
  }

  /** A second ACK to a repeated CM is no fault. */
  receiveAck({ from, message }: Envelope<HopAck>): void {
    const test = this.tests.get(from);
    if (test?.nonce.every((byte, at) => byte === message.nonce[at])) this.end(from, test, true);
  }

  /** Each wait is twice the last, since a missing ACK is as often a busy channel. */
  private ask(neighbor: Address, test: Test, tries: number): void {
    const { node } = this;
    node.transmit(neighbor, asData(HOP_CM, { nonce: test.nonce }, node.address, test.toward));
    node.after(2 * node.parameters.nodeTraversalTimeMs * 2 ** tries, () => {
      if (this.tests.get(neighbor) !== test) return;
      if (tries + 1 < TRIES) this.ask(neighbor, test, tries + 1);
      else this.end(neighbor, test, false);
    });
  }

  private end(neighbor: Address, test: Test, passed: boolean): void {
    this.tests.delete(neighbor);
    if (!passed) this.passed.delete(neighbor);
    // Even a dropper takes data that is for itself.
    else if (test.toward !== neighbor) this.passed.set(neighbor, true);
    for (const judged of test.held) judged(passed);
  }

  private report({ from, message }: Envelope, destination: Address, passed: boolean): void {
    const text = `${passed ? 'keeps' : 'discards'} a ${message.kind} from ${formatAddress(from)}, which ${passed ? 'answers' : 'ignores'} CMs`;
    const step = passed ? 'hopKept' : 'hopDiscarded';
    this.node.emit({ type: 'note', step, destination, path: [from], text, finding: !passed });
  }
}
