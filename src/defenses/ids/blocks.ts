/** The block table. A node passes on each block that is new to it, and so it floods the network. */
import { type Address, BROADCAST, formatAddress } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import type { Distrust, Envelope, Node } from '../../core/plugin.ts';
import { SignatureGate } from '../signature-gate.ts';
import { BLOCK, type Block, signedText } from './messages.ts';

/** A full table takes no more: if old blocks gave way, they would be new again, and circle for ever. */
const MAX_BLOCKS = 1024;
const REPEAT_AFTER_MS = 2000;
const OFFENCE = 'it replied to requests that it had not relayed';

export class Blocks {
  private readonly table = new Map<Address, Block>();
  private readonly justSent: Cache<Address, true>;
  private readonly gate: SignatureGate;

  constructor(
    private readonly node: Node,
    private readonly credentials: Credentials,
  ) {
    this.justSent = new Cache(node, MAX_BLOCKS, REPEAT_AFTER_MS);
    this.gate = new SignatureGate(node, credentials);
  }

  has(address: Address): boolean {
    return this.table.has(address);
  }

  distrusts(): Distrust[] {
    return [...this.table.values()].map(({ suspect, sniffer }) => ({
      suspect,
      blocked: true,
      reason: sniffer === this.node.address ? OFFENCE : `the sniffer ${formatAddress(sniffer)} blocked it`,
    }));
  }

  issue(suspect: Address): void {
    const sniffer = this.node.address;
    const signature = this.credentials.keys.signing.sign(signedText(sniffer, suspect));
    this.add(BLOCK.of({ sniffer, suspect, signature }), OFFENCE);
  }

  receive(envelope: Envelope<Block>): void {
    const { sniffer, suspect, signature } = envelope.message;
    if (this.has(suspect) || suspect === this.node.address) return;
    if (!this.node.anchors.includes(sniffer)) this.node.refuse(envelope, ['notSniffer', 'it is not from a sniffer']);
    else if (this.gate.admits(envelope, sniffer, signedText(sniffer, suspect), signature))
      this.add(envelope.message, 'a sniffer blocked it');
  }

  /** Does nothing unless that node is blocked. */
  announce(suspect: Address): void {
    const { node } = this;
    const block = this.table.get(suspect);
    if (!block || !this.justSent.add(suspect)) return;
    node.after(node.random.fraction() * node.parameters.broadcastJitterMs, () => node.transmit(BROADCAST, block));
  }

  private add(block: Block, reason: string): void {
    const { suspect } = block;
    if (this.table.size >= MAX_BLOCKS) return;
    this.table.set(suspect, block);
    this.node.emit({ type: 'blocked', suspect, reason });
    this.node.sever(suspect);
    this.announce(suspect);
  }
}
