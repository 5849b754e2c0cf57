/** The paper's figure 3: the source sends a CM down a reply's path, and awaits the ACK of each next node in turn. */
import { type Address, formatAddress } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Timer } from '../../base/scheduler.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { MAX_HOP_COUNT } from '../../core/wire/messages.ts';
import { Checks, MAX_CHECKS } from '../path-check/checks.ts';
import { type Check, checkKey } from '../path-check/messages.ts';
import { asData, FINAL_ACK, type FinalAck, NNTD_ACK, type NntdAck, PATH_CM } from './messages.ts';

interface PathCheck {
  readonly cm: Check;
  /** The first hop, and each next node named since. The last is awaited. At most MAX_HOP_COUNT. */
  readonly named: Address[];
  timer?: Timer;
}

export class PathChecks {
  private readonly checks: Checks;
  private readonly running: Cache<string, PathCheck>;

  constructor(private readonly node: Node) {
    this.checks = new Checks(node, {
      check: (cm) => asData(PATH_CM, cm, cm.source, cm.destination),
      answer: FINAL_ACK.of,
    });
    this.running = new Cache(node, MAX_CHECKS);
  }

  start(destination: Address, path: readonly Address[]): void {
    const cm = this.checks.draft(destination, path);
    this.wait(this.running.set(checkKey(cm), { cm, named: path.slice(0, 1) }));
    this.checks.start(cm);
  }

  receiveCm(envelope: Envelope, cm: Check): void {
    const { source, destination, nonce } = cm;
    const nextNode = this.checks.receiveCheck(envelope, cm);
    if (nextNode === undefined) return;
    this.node.transmit(envelope.from, NNTD_ACK.of({ source, destination, relay: this.node.address, nextNode, nonce }));
  }

  receiveAck(envelope: Envelope<NntdAck>): void {
    const { message: ack } = envelope;
    const pending = this.checks.pendingFor(envelope);
    const check = pending && this.running.get(checkKey(ack));
    if (pending?.previousHop !== undefined) this.node.transmit(pending.previousHop, ack);
    else if (check?.named.at(-1) === ack.relay && check.named.length < MAX_HOP_COUNT) {
      check.named.push(ack.nextNode);
      this.wait(check);
    }
  }

  receiveFinalAck(envelope: Envelope<FinalAck>): void {
    const check = this.checks.receiveAnswer(envelope) && this.running.get(checkKey(envelope.message));
    if (check) this.end(check, 'pathKept', 'the destination has answered');
  }

  /** A CM queues behind data at each hop, and a path given up too soon costs another flood. */
  private wait(check: PathCheck): void {
    check.timer?.cancel();
    check.timer = this.node.after(this.node.parameters.netTraversalTimeMs, () =>
      this.end(check, 'pathDiscarded', `no ACK from ${formatAddress(check.named.at(-1) as Address)}`),
    );
  }

  private end({ cm, named, timer }: PathCheck, step: 'pathKept' | 'pathDiscarded', why: string): void {
    timer?.cancel();
    this.running.delete(checkKey(cm));
    this.checks.forget(cm);
    // Beyond a relay that replied, only the ACKs tell the way.
    const path = named.length > cm.path.length ? named : cm.path;
    const text = `${step === 'pathKept' ? 'keeps' : 'discards'} the path ${path.map(formatAddress).join(' > ')}: ${why}`;
    this.node.emit({ type: 'note', step, destination: cm.destination, path, text, finding: step === 'pathDiscarded' });
  }
}
