/**
 * Meshward's own defense: the only proof of a path is the destination's word that the data arrived.
 * After ODSBR (Awerbuch et al., 2008) and Sprout (Eriksson et al., 2007). docs/defenses/receipts.md is its specification.
 */
import { type Address, BROADCAST } from '../../base/address.ts';
import { object, truth } from '../../base/input/schema.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import { type Distrust, defineProtocol, type Envelope, type Next } from '../../core/plugin.ts';
import type { ProtocolNode, RoutingProtocol } from '../../core/protocol.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import { DATA, type Data, isReply, RERR, RREQ } from '../../core/wire/messages.ts';
import { rekey, Sessions } from '../sessions.ts';
import { AuditLog } from './audit-log.ts';
import { Blame } from './blame.ts';
import { CertificateCache } from './certificate-cache.ts';
import type { ReceiptsContext } from './context.ts';
import { contentOf } from './data-frames.ts';
import { DataReceiver } from './data-receiver.ts';
import { DelayEstimator } from './delay-estimator.ts';
import { DiscoveryLoad } from './discovery-load.ts';
import { Flooding } from './flooding.ts';
import { LinkCache } from './link-cache.ts';
import { LinkChecker } from './link-checker.ts';
import {
  ANSWER,
  AUDIT,
  CARGO,
  CERTIFICATE_REQUEST,
  CERTIFICATES,
  LINK_CHECK,
  RECEIPT,
  REPORT,
  RETURN,
  SEEK,
  TRAIL,
} from './messages.ts';
import { PathSender } from './path-sender.ts';
import type { Path } from './path-weights.ts';
import { Relay } from './relay.ts';
import { Requester } from './requester.ts';
import { Responder } from './responder.ts';
import { Retries } from './retries.ts';
import { overheadBytes, sealing } from './sealed-packet.ts';

/** When there are this many, the idle ones go. */
const MAX_DESTINATIONS = 1024;

export const receipts = defineProtocol({
  name: 'receipts',
  summary: 'Ours: seals data, audits a path whose receipts fall short, and routes around the link at fault.',
  options: object({
    resend: truth
      .default(true)
      .describe('Keeps each packet until its receipt, and sends it again if none comes. Default: true.'),
    rekey,
  }),
  layouts: [SEEK, ANSWER, TRAIL, RETURN, CERTIFICATE_REQUEST, CERTIFICATES, REPORT, LINK_CHECK, CARGO, RECEIPT, AUDIT],
  needsIdentity: () => true,
  carriesCertificates: true,
  sealing,
  overheadBytes,
  protocol: (node, options) => new Receipts(node, options.resend, options.rekey),
});

class Receipts implements RoutingProtocol {
  private readonly context: ReceiptsContext;
  private readonly senders = new Map<Address, PathSender>();
  private readonly requests: Flooding;
  private readonly floodedAnswers: Flooding;
  private readonly responder: Responder;
  private readonly relay: Relay;
  private readonly linkChecker: LinkChecker;
  private readonly retries: Retries;

  constructor(
    private readonly node: ProtocolNode,
    resend: boolean,
    rekeyMs: number,
  ) {
    const certificateCache = new CertificateCache(node, node.credentials as Credentials);
    const sessions = new Sessions(node, rekeyMs);
    const blame = new Blame(node);
    const load = new DiscoveryLoad(node);
    const linkCache = new LinkCache(node, (other) => certificateCache.certificateOf(other) !== undefined);
    const requester = new Requester({ node, certificateCache, sessions, blame });
    const auditLog = new AuditLog(node, certificateCache);
    const receiver = new DataReceiver({ node, certificateCache, sessions, auditLog }, (back) => this.offer(back));
    this.linkChecker = new LinkChecker(node, certificateCache);
    this.retries = new Retries(node, load);
    const shared = { blame, linkCache, load, lag: new DelayEstimator(node), memory: { heldBytes: 0 } };
    this.context = { node, certificateCache, sessions, requester, auditLog, receiver, resend, ...shared };
    this.responder = new Responder(this.context, (request) => this.requests.find(request));
    this.requests = new Flooding(this.context, this.linkChecker, (flood, hops) => this.responder.answer(flood, hops));
    this.floodedAnswers = new Flooding(this.context, this.linkChecker, (flood, hops) => requester.flooded(flood, hops));
    this.relay = new Relay(this.context, (from, receipt) => this.senders.get(from)?.receipt(receipt));
  }

  receive(envelope: Envelope): void {
    const { certificateCache, auditLog } = this.context;
    const { from, message } = envelope;
    if (RERR.is(message) || isReply(message)) this.context.load.add();
    if (DATA.is(message)) this.relay.receive({ ...envelope, message });
    else if (RREQ.is(message) && this.linkChecker.isIgnored(from))
      this.node.refuse(envelope, ['unreachableSender', 'its sender cannot be reached']);
    else if (RREQ.is(message))
      (extensionOf(message, ANSWER) ? this.floodedAnswers : this.requests).receive({ ...envelope, message });
    else if (isReply(message)) this.responder.receive({ ...envelope, message });
    else if (CERTIFICATE_REQUEST.is(message)) certificateCache.receiveRequest(from, message.wanted);
    else if (CERTIFICATES.is(message)) certificateCache.receiveCertificates(envelope, message.certificates);
    else if (LINK_CHECK.is(message)) this.linkChecker.receive({ ...envelope, message });
    else if (RERR.is(message)) this.node.refuse(envelope, ['unprovenError', 'anyone can send one']);
    else if (!REPORT.is(message)) return;
    else if (message.source !== this.node.address) auditLog.receive({ ...envelope, message });
    else this.senders.get(message.destination)?.report({ ...envelope, message });
  }

  /** Signs the requests that plug-ins make. A probe of a silent neighbour is not sent: receipts tell whether a link works. */
  transmit(envelope: Envelope, next: Next<Envelope>): void {
    const { to, message } = envelope;
    if (!RREQ.is(message) || extensionOf(message, SEEK)) {
      next(envelope);
      return;
    }
    const signed = to === BROADCAST && this.context.requester.sign(message);
    if (signed) next({ ...envelope, message: signed });
  }

  failed({ to, message }: Envelope): void {
    const { linkCache, auditLog } = this.context;
    if (this.retries.sendAgain(to, message)) return;
    this.linkChecker.failed(to);
    linkCache.forget(this.node.address, to);
    if (!DATA.is(message)) return;
    const content = contentOf(message);
    this.node.drop(message, 'link');
    if (!content || content.kind === 'RECEIPT') return;
    if (message.source === this.node.address) {
      this.senders.get(message.destination)?.failed(content.lane, CARGO.is(content) ? content.frame : undefined);
    } else {
      const record = auditLog.find(message.source, content.lane);
      if (record) auditLog.broke(record);
    }
  }

  send(packet: Data): void {
    if (packet.destination === this.node.address) {
      this.node.deliver(packet);
      return;
    }
    const sender = this.senderFor(packet.destination);
    if (sender) sender.send(packet);
    else this.node.drop(packet, 'queueFull');
  }

  distrusts(): Distrust[] {
    return this.context.blame.distrusts();
  }

  pathTo(destination: Address): Path | undefined {
    return this.senders.get(destination)?.path;
  }

  stop(): void {
    for (const sender of this.senders.values()) sender.stop();
  }

  private offer(back: Path): void {
    this.senderFor(back.at(-1) as Address)?.search.candidates.add(back);
  }

  private senderFor(destination: Address): PathSender | undefined {
    const { senders } = this;
    if (senders.has(destination)) return senders.get(destination);
    if (senders.size >= MAX_DESTINATIONS)
      for (const [address, sender] of senders) if (!sender.wantsPath()) senders.delete(address);
    if (senders.size < MAX_DESTINATIONS) senders.set(destination, new PathSender(this.context, destination));
    return senders.get(destination);
  }
}
