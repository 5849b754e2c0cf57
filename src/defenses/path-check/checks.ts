/** A check goes out along a reply's path, and only the destination's answer makes that path a route. */
import { type Address, formatAddress } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { Part } from '../../core/wire/layout.ts';
import { MAX_HOP_COUNT } from '../../core/wire/messages.ts';
import { newest, toSequence } from '../../core/wire/sequence.ts';
import { type Check, type CheckAnswer, type CheckName, checkKey, NONCE_BYTES } from './messages.ts';

export const MAX_CHECKS = 4096;

/** A check that went through this node. The source has no previous hop. */
interface PendingCheck {
  readonly previousHop: Address | undefined;
  readonly nextHop: Address;
}

/** The messages in which one defense sends a check and its answer. */
export interface CheckFormat<C extends Check> {
  check(check: C): Part;
  answer(answer: CheckAnswer): Part;
}

export class Checks<C extends Check = Check> {
  private readonly pending: Cache<string, PendingCheck>;

  constructor(
    private readonly node: Node,
    private readonly format: CheckFormat<C>,
  ) {
    this.pending = new Cache(node, MAX_CHECKS, () => node.parameters.pathDiscoveryTimeMs);
  }

  /** A new check of that path, to `start`. */
  draft(destination: Address, path: readonly Address[]): Check {
    const { address: source, random } = this.node;
    const nonce = random.bytes(NONCE_BYTES);
    return { unknownSequence: true, hopCount: 0, source, destination, destinationSequence: toSequence(0), nonce, path };
  }

  start(check: C): void {
    const { destination, path } = check;
    const { node } = this;
    const reply = `the reply by ${path.map(formatAddress).join(' > ')}`;
    node.emit({ type: 'note', step: 'check', destination, path, text: `checks ${reply}` });
    this.pass(check, undefined);
    node.after(node.parameters.netTraversalTimeMs, () => {
      const text = `does not use ${reply}: the destination has not confirmed it`;
      if (this.pending.has(checkKey(check)))
        node.emit({ type: 'note', step: 'unconfirmed', destination, path, text, finding: true });
    });
  }

  /** Answers a check for this node, and relays any other. Returns the next hop, if it went on. */
  receiveCheck(envelope: Envelope, check: C): Address | undefined {
    const { node } = this;
    if (check.destination === node.address) this.answer(check, envelope.from);
    else if (this.pending.has(checkKey(check)) || check.hopCount >= MAX_HOP_COUNT) {
      node.refuse(envelope, ['checkLoop', 'it goes in a circle']);
    } else {
      const nextHop = this.pass({ ...check, hopCount: check.hopCount + 1 }, envelope.from);
      if (nextHop !== undefined) return nextHop;
      node.refuse(envelope, ['noRoute', 'there is no route on']);
    }
    return undefined;
  }

  /** The check that a frame answers. It is refused unless it comes from where that check went. */
  pendingFor(envelope: Envelope<Part & CheckName>): PendingCheck | undefined {
    const pending = this.pending.get(checkKey(envelope.message));
    if (pending?.nextHop === envelope.from) return pending;
    this.node.refuse(envelope, ['noCheck', 'it answers no check that went that way']);
    return undefined;
  }

  /** `isGenuine` is asked only about an answer that is awaited. Returns whether it confirms a check of this node. */
  receiveAnswer(envelope: Envelope<Part & CheckAnswer>, isGenuine = () => true): boolean {
    const { node } = this;
    const { from, message: answer } = envelope;
    const { destination, destinationSequence: sequence } = answer;
    const pending = this.pendingFor(envelope);
    if (!pending || !isGenuine()) return false;
    const hops = answer.hopCount + 1;
    if (hops >= MAX_HOP_COUNT) {
      node.refuse(envelope, ['loop', 'it leads in a circle']);
      return false;
    }
    this.forget(answer);
    node.offer({ destination, nextHop: from, hops, sequence, lifetimeMs: node.parameters.myRouteTimeoutMs });
    if (pending.previousHop !== undefined) {
      const onward = { ...answer, hopCount: hops };
      node.transmit(pending.previousHop, onward);
      return false;
    }
    const text = `has the path by ${formatAddress(from)} confirmed`;
    node.emit({ type: 'note', step: 'verified', destination, text });
    return true;
  }

  forget(check: CheckName): void {
    this.pending.delete(checkKey(check));
  }

  /** Like a RREQ, a check gathers the newest number on its way, so that every node there can accept the answer. */
  private pass(check: C, previousHop: Address | undefined): Address | undefined {
    const { node } = this;
    const route = node.route(check.destination);
    const [nextHop = route?.valid ? route.nextHop : undefined, ...path] = check.path;
    if (nextHop === undefined) return undefined;
    const wanted = check.unknownSequence
      ? route?.sequence
      : newest(node.compare, check.destinationSequence, route?.sequence);
    this.pending.set(checkKey(check), { previousHop, nextHop });
    const onward = {
      ...check,
      path,
      unknownSequence: wanted === undefined,
      destinationSequence: wanted ?? toSequence(0),
    };
    node.transmit(nextHop, this.format.check(onward));
    return nextHop;
  }

  private answer({ source, destination, nonce, ...check }: Check, to: Address): void {
    const { node } = this;
    if (!check.unknownSequence) node.sequence = newest(node.compare, node.sequence, check.destinationSequence);
    node.transmit(
      to,
      this.format.answer({ hopCount: 0, source, destination, destinationSequence: node.sequence, nonce }),
    );
  }
}
