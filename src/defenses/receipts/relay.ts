/** Checks each data frame against its sender's tag, notes it for an audit, and sends it on along its path. */

import type { Address } from '../../base/address.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import { discard } from '../sealed-data.ts';
import type { AuditLog, LaneRecord } from './audit-log.ts';
import type { CertificateCache, Named } from './certificate-cache.ts';
import { contentOf, type FrameContent, isSamePath, pathOf } from './data-frames.ts';
import type { LinkCache } from './link-cache.ts';
import type { Cargo, Receipt } from './messages.ts';
import type { Path } from './path-weights.ts';
import { isStamped } from './proofs.ts';

/** What ends at this node. */
export interface LocalDelivery {
  cargo(envelope: Envelope<Data>, cargo: Cargo, passage: LaneRecord): void;
  receipt(from: Address, receipt: Receipt): void;
}

export class Relay {
  constructor(
    private readonly node: Node,
    private readonly acquaintances: CertificateCache,
    private readonly witness: AuditLog,
    private readonly atlas: LinkCache,
    private readonly ends: LocalDelivery,
  ) {}

  receive(envelope: Envelope<Data>): void {
    const { node, acquaintances } = this;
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
    if (!acquaintances.cover(envelope, named, () => this.receive(envelope))) {
      node.drop(frame, 'refused');
      return;
    }
    const key = acquaintances.keyWith(frame.source);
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

  /** Another's frame did not reach the next hop. */
  failed(frame: Data, content: FrameContent): void {
    const passage = content.kind === 'RECEIPT' ? undefined : this.witness.find(frame.source, content.lane);
    if (passage) this.witness.broke(passage);
  }

  /** Returns whether the frame goes on. */
  private note(envelope: Envelope<Data>, content: FrameContent, path: Path): boolean {
    if (content.kind === 'RECEIPT') return true;
    const passage = this.witness.open(content.lane, path, envelope.message.hopCount + 1);
    if (content.kind === 'AUDIT') return this.witness.audit(passage, content);
    if (!passage.frames.isFresh(content.frame)) {
      this.node.refuse(envelope, ['replay', 'it is a replay']);
      return false;
    }
    if (envelope.message.destination === this.node.address) this.ends.cargo(envelope, content, passage);
    else passage.frames.mark(content.frame);
    return true;
  }

  private noteReceipt(path: Path, receipt: Receipt): void {
    const source = path.at(-1) as Address;
    this.atlas.learn(path);
    if (source === this.node.address) {
      this.ends.receipt(path[0] as Address, receipt);
      return;
    }
    const passage = this.witness.find(source, receipt.lane);
    if (passage && isSamePath(passage.path, path.toReversed()))
      passage.receipted = Math.max(passage.receipted, receipt.highest);
  }
}
