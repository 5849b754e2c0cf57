/** The destination's part in a discovery, and the relaying of its replies back along their trails. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { exchangeKey, KEY_BYTES } from '../../core/crypto/curves.ts';
import { Session } from '../../core/crypto/session.ts';
import { hash, sameSecret } from '../../core/crypto/symmetric.ts';
import type { Envelope } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { plainReply, type Rrep } from '../../core/wire/messages.ts';
import type { Named } from './certificate-cache.ts';
import type { ReceiptsContext } from './context.ts';
import type { Flood } from './flood-state.ts';
import type { Flooding } from './flooding.ts';
import { ANSWER, RETURN, type SeekAnswer, type TrailHop } from './messages.ts';
import type { Path } from './path-weights.ts';
import { answerText, NO_SIGNATURE, replySeal, sealedReply } from './proofs.ts';

/** The most replies that a relay passes on for one request. */
const MAX_REPLIES = 8;

export interface Reply {
  readonly envelope: Envelope<Rrep>;
  readonly answer: SeekAnswer;
  readonly id: number;
  readonly hops: readonly TrailHop[];
}

export class Responder {
  /** One answer serves all the copies of a request. */
  private readonly given = new WeakMap<Flood, SeekAnswer>();
  private readonly passed = new WeakMap<Flood, number[]>();

  constructor(
    private readonly context: ReceiptsContext,
    private readonly requestOf: Flooding['find'],
  ) {}

  answer(flood: Flood, hops: readonly TrailHop[]): void {
    const { node } = this.context;
    const { request, seek } = flood;
    if (seek.wide && this.given.has(flood)) return;
    const answer = this.given.get(flood) ?? this.agree(flood);
    if (!answer) return;
    this.given.set(flood, answer);
    const { originator, destination, id } = request;
    if (seek.wide) {
      // Once the request's own flood has passed, or the two would collide.
      const back = extend({ ...request, hopCount: 0 }, answer);
      node.after(node.parameters.nodeTraversalTimeMs, () => node.transmit(BROADCAST, back));
    } else {
      const lifetimeMs = Math.ceil(node.parameters.myRouteTimeoutMs);
      const destinationSequence = node.sequence;
      const reply = plainReply({ hopCount: 0, destination, destinationSequence, originator, lifetimeMs });
      this.pass(hops.at(-1)?.relay ?? originator, reply, answer, id, hops);
    }
  }

  receive(envelope: Envelope<Rrep>): void {
    const { node, certificateCache } = this.context;
    const { from, message: reply } = envelope;
    const [answer, returnPath] = [extensionOf(reply, ANSWER), extensionOf(reply, RETURN)];
    if (!answer || !returnPath) {
      node.refuse(envelope, ['unsigned', 'it is not signed']);
      return;
    }
    const { id, hops } = returnPath;
    const path = [reply.originator, ...hops.map(({ relay }) => relay), reply.destination];
    const at = path.indexOf(node.address);
    if (
      at < 0 ||
      path[at + 1] !== from ||
      hops.length >= node.parameters.netDiameter ||
      new Set(path).size < path.length
    ) {
      node.refuse(envelope, ['impossibleTrail', 'its trail cannot be true']);
      return;
    }
    const named: Named[] = [
      [reply.destination, answer.serial],
      ...hops.map(({ relay, serial }): Named => [relay, serial]),
    ];
    if (!certificateCache.cover(envelope, named, () => this.receive(envelope))) return;
    const key = certificateCache.keyWith(from);
    if (!key || !sameSecret(returnPath.seal, replySeal(key, reply, answer, id, hops)))
      node.refuse(envelope, ['badSeal', 'its seal is broken']);
    else if (at === 0) this.context.requester.returned({ envelope, answer, id, hops });
    else if (this.mayPass(envelope, answer, id, path))
      this.pass(path[at - 1] as Address, { ...reply, hopCount: path.length - 1 - at }, answer, id, hops);
  }

  /** The next node would hold a forged or endless stream of replies against this one. */
  private mayPass(envelope: Envelope<Rrep>, answer: SeekAnswer, id: number, path: Path): boolean {
    const { node, certificateCache, linkCache } = this.context;
    const { originator, destination } = envelope.message;
    const flood = this.requestOf({ originator, id });
    const passed = (flood && this.passed.get(flood)) ?? [];
    if (flood?.request.destination !== destination || passed.length >= MAX_REPLIES) {
      if (passed.length > 0) node.refuse(envelope, ['tooManyReplies', 'there are too many replies']);
      else node.refuse(envelope, ['noRequest', 'it answers no pending request']);
      return false;
    }
    const weight = flood.weights.of(path);
    if (flood.weights.isSuspect(path) && (flood.seek.picky || passed.some((other) => other <= weight))) return false;
    const signed = answerText(flood.digest, answer);
    if (!certificateCache.gate.admits(envelope, destination, signed, answer.signature)) return false;
    this.passed.set(flood, [...passed, weight]);
    linkCache.learn(path);
    return true;
  }

  private pass(to: Address, reply: Rrep, answer: SeekAnswer, id: number, hops: readonly TrailHop[]): void {
    const key = this.context.certificateCache.keyWith(to);
    if (key) this.context.node.transmit(to, sealedReply(key, reply, answer, id, hops));
  }

  private agree({ request, seek, digest }: Flood): SeekAnswer | undefined {
    const { node, certificateCache } = this.context;
    const [own, source] = [node.address, request.originator].map((address) => certificateCache.certificateOf(address));
    const ephemeral = exchangeKey(node.random.bytes(KEY_BYTES));
    const secret = ephemeral.agree(seek.key);
    if (!own || !source || !secret) return undefined;
    const answer = ANSWER.of({ serial: own.serial, key: ephemeral.publicKey, signature: NO_SIGNATURE });
    const text = answerText(digest, answer);
    this.context.sessions.add(source, new Session(secret, hash(text), 'responder'));
    return { ...answer, signature: certificateCache.credentials.keys.signing.sign(text) };
  }
}
