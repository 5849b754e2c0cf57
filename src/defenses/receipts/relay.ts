/** Checks each data frame against its sender's tag, notes it for an audit, and sends it on along its path. */
import type { Address } from '../../base/address.ts';
import type { Envelope } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import { discard } from '../sealed-data.ts';
import type { Named } from './certificate-cache.ts';
import type { ReceiptsContext } from './context.ts';
import { contentOf, type FrameContent, isSamePath, pathOf } from './data-frames.ts';
import type { Receipt } from './messages.ts';
import type { Path } from './path-weights.ts';
import { isStamped } from './proofs.ts';

export class Relay {
  /** `receipted` gets the receipts for this node's own lanes. */
  constructor(
    private readonly context: ReceiptsContext,
    private readonly receipted: (from: Address, receipt: Receipt) => void,
  ) {}

  receive(envelope: Envelope<Data>): void {
    const { node, certificateCache } = this.context;
    const { from, message: frame } = envelope;
    const content = contentOf(frame);
    if (!content) {
      discard(node, envelope, ['unsealed', 'it is not sealed']);
      return;
    }
    const path = pathOf(frame, content);
    const at = frame.hopCount + 1;
    if (
      path.indexOf(node.address) !== at ||
      path.lastIndexOf(node.address) !== at ||
      path[at - 1] !== from ||
      path.length > node.parameters.netDiameter + 1
    ) {
      discard(node, envelope, ['offPath', 'it has left its path']);
      return;
    }
    const named = path.map((address): Named => [address, 0]);
    if (!certificateCache.cover(envelope, named, () => this.receive(envelope))) {
      node.drop(frame, 'refused');
      return;
    }
    const key = certificateCache.keyWith(frame.source);
    if (!key || !isStamped(frame, key)) {
      discard(node, envelope, ['badTag', 'its tag is wrong']);
      return;
    }

    if (!this.note(envelope, content, path)) return;
    const receipt = content.kind === 'CARGO' ? content.receipts[0] : content.kind === 'RECEIPT' && content.receipt;
    if (receipt) this.noteReceipt(path, receipt);
    const next = path[at + 1];
    if (next !== undefined) node.transmit(next, { ...frame, hopCount: at } as Data);
  }

  /** Returns whether the frame goes on. */
  private note(envelope: Envelope<Data>, content: FrameContent, path: Path): boolean {
    if (content.kind === 'RECEIPT') return true;
    const { node, auditLog, receiver } = this.context;
    const record = auditLog.open(content.lane, path, envelope.message.hopCount + 1);
    if (content.kind === 'AUDIT') return auditLog.audit(record, content);
    if (!record.frames.isFresh(content.frame)) {
      node.refuse(envelope, ['replay', 'it is a replay']);
      return false;
    }
    if (envelope.message.destination === node.address) receiver.receive(envelope, content, record);
    else record.frames.mark(content.frame);
    return true;
  }

  private noteReceipt(path: Path, receipt: Receipt): void {
    const source = path.at(-1) as Address;
    this.context.linkCache.learn(path);
    if (source === this.context.node.address) {
      this.receipted(path[0] as Address, receipt);
      return;
    }
    const record = this.context.auditLog.find(source, receipt.lane);
    if (record && isSamePath(record.path, path.toReversed()))
      record.receipted = Math.max(record.receipted, receipt.highest);
  }
}
