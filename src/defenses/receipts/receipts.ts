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
import type { SenderContext } from './sender-context.ts';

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
  private readonly office: SenderContext;
  private readonly outboxes = new Map<Address, PathSender>();
  private readonly requests: Flooding;
  private readonly floodedAnswers: Flooding;
  private readonly answers: Responder;
  private readonly relay: Relay;
  private readonly links: LinkChecker;
  private readonly retries: Retries;

  constructor(
    private readonly node: ProtocolNode,
    resend: boolean,
    rekeyMs: number,
  ) {
    const acquaintances = new CertificateCache(node, node.credentials as Credentials);
    const sessions = new Sessions(node, rekeyMs);
    const blame = new Blame(node);
    const load = new DiscoveryLoad(node);
    const atlas = new LinkCache(node, (other) => acquaintances.certificateOf(other) !== undefined);
    const seeker = new Requester(node, acquaintances, sessions, blame);
    const witness = new AuditLog(node, acquaintances);
    const inbox = new DataReceiver(node, acquaintances, sessions, witness, (back) => this.offer(back));
    this.links = new LinkChecker(node, acquaintances);
    this.retries = new Retries(node, load);
    const knowledge = { blame, atlas, load, lag: new DelayEstimator(node) };
    this.office = {
      node,
      acquaintances,
      sessions,
      seeker,
      ...knowledge,
      witness,
      inbox,
      resend,
      memory: { heldBytes: 0 },
    };
    this.answers = new Responder(
      node,
      acquaintances,
      sessions,
      atlas,
      (request) => this.requests.find(request),
      (reply) => seeker.returned(reply),
    );
    this.requests = new Flooding(node, acquaintances, this.links, knowledge, (flood, hops) =>
      this.answers.answer(flood, hops),
    );
    this.floodedAnswers = new Flooding(node, acquaintances, this.links, knowledge, (flood, hops) =>
      seeker.flooded(flood, hops),
    );
    this.relay = new Relay(node, acquaintances, witness, atlas, {
      cargo: (envelope, cargo, passage) => inbox.receive(envelope, cargo, passage),
      receipt: (from, receipt) => this.outboxes.get(from)?.receipt(receipt),
    });
  }

  receive(envelope: Envelope): void {
    const { acquaintances, witness } = this.office;
    const { from, message } = envelope;
    if (RERR.is(message) || isReply(message)) this.office.load.add();
    if (DATA.is(message)) this.relay.receive({ ...envelope, message });
    else if (RREQ.is(message) && this.links.isIgnored(from))
      this.node.refuse(envelope, ['unreachableSender', 'its sender cannot be reached']);
    else if (RREQ.is(message))
      (extensionOf(message, ANSWER) ? this.floodedAnswers : this.requests).receive({ ...envelope, message });
    else if (isReply(message)) this.answers.receive({ ...envelope, message });
    else if (CERTIFICATE_REQUEST.is(message)) acquaintances.receiveRequest(from, message.wanted);
    else if (CERTIFICATES.is(message)) acquaintances.receiveCertificates(envelope, message.certificates);
    else if (LINK_CHECK.is(message)) this.links.receive({ ...envelope, message });
    else if (RERR.is(message)) this.node.refuse(envelope, ['unprovenError', 'anyone can send one']);
    else if (!REPORT.is(message)) return;
    else if (message.source !== this.node.address) witness.receive({ ...envelope, message });
    else this.outboxes.get(message.destination)?.report({ ...envelope, message });
  }

  /** Signs the requests that plug-ins make. A probe of a silent neighbour is not sent: receipts tell whether a link works. */
  transmit(envelope: Envelope, next: Next<Envelope>): void {
    const { to, message } = envelope;
    if (!RREQ.is(message) || extensionOf(message, SEEK)) {
      next(envelope);
      return;
    }
    const signed = to === BROADCAST && this.office.seeker.sign(message);
    if (signed) next({ ...envelope, message: signed });
  }

  failed({ to, message }: Envelope): void {
    if (this.retries.sendAgain(to, message)) return;
    this.links.failed(to);
    this.office.atlas.forget(this.node.address, to);
    if (!DATA.is(message)) return;
    const content = contentOf(message);
    this.node.drop(message, 'link');
    if (!content || content.kind === 'RECEIPT') return;
    if (message.source !== this.node.address) this.relay.failed(message, content);
    else this.outboxes.get(message.destination)?.failed(content.lane, CARGO.is(content) ? content.frame : undefined);
  }

  send(packet: Data): void {
    if (packet.destination === this.node.address) {
      this.node.deliver(packet);
      return;
    }
    const outbox = this.outboxFor(packet.destination);
    if (outbox) outbox.send(packet);
    else this.node.drop(packet, 'queueFull');
  }

  distrusts(): Distrust[] {
    return this.office.blame.distrusts();
  }

  pathTo(destination: Address): Path | undefined {
    return this.outboxes.get(destination)?.path;
  }

  stop(): void {
    for (const outbox of this.outboxes.values()) outbox.stop();
  }

  private offer(back: Path): void {
    this.outboxFor(back.at(-1) as Address)?.search.candidates.add(back);
  }

  private outboxFor(destination: Address): PathSender | undefined {
    const { outboxes } = this;
    if (outboxes.has(destination)) return outboxes.get(destination);
    if (outboxes.size >= MAX_DESTINATIONS)
      for (const [address, outbox] of outboxes) if (!outbox.wantsPath()) outboxes.delete(address);
    if (outboxes.size < MAX_DESTINATIONS) outboxes.set(destination, new PathSender(this.office, destination));
    return outboxes.get(destination);
  }
}
