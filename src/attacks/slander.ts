/** The slanderer drops nothing itself. It reports good links as broken, and honest nodes as attackers. */
import { type Address, formatAddress, isUnicast } from '../base/address.ts';
import { Cache } from '../base/cache.ts';
import { object } from '../base/input/schema.ts';
import { MAX_NEIGHBORS } from '../core/link/neighbors.ts';
import type { Envelope, Hooks, Node } from '../core/plugin.ts';
import { DATA, RERR, RREP, RREQ } from '../core/wire/messages.ts';
import { advance, toSequence } from '../core/wire/sequence.ts';
import { defineAttack } from './attack.ts';
import { Forger } from './forger.ts';
import type { Insider } from './insider/insider.ts';
import { insiderOf } from './insider/list.ts';
import { Aliases, type TransmitAs } from './spoofing.ts';
import { isInTransit } from './transit.ts';

const ACCUSE_INTERVAL_MS = 1000;
/** Few enough to name in one message. */
const MAX_VICTIMS = 32;
/** RERRs in another's name that may go unheeded before it tries in its own. */
const PATIENCE = 3;

export const slander = defineAttack({
  name: 'slander',
  summary: 'Accuses honest nodes by whatever means the defense offers, and forges RERRs.',
  options: object({}),
  create(node): Hooks {
    const insider = insiderOf(node);
    const aliases = new Aliases(node);
    const { transmitAs } = aliases;
    const breaker = new RouteBreaker(node, insider, transmitAs);
    const heard = new Cache<Address, true>(node, MAX_VICTIMS);
    const victims = () => heard.keys();
    function hear(envelope: Envelope): void {
      for (const other of [envelope.from, envelope.to])
        if (other !== node.address && isUnicast(other)) heard.set(other, true);
      breaker.hear(envelope);
      insider.denounce?.(envelope, transmitAs);
    }
    function accuse(): void {
      if (insider.accuse && victims().length > 0) {
        node.emit({ type: 'misdeed', step: 'accuse', text: `accuses ${victims().map(formatAddress).join(', ')}` });
        insider.accuse(victims(), transmitAs);
      }
      node.after((0.5 + node.random.fraction()) * ACCUSE_INTERVAL_MS, accuse);
    }
    accuse();
    return {
      receive(envelope, next) {
        next(envelope);
        hear(envelope);
      },
      overhear: hear,
      transmit(envelope, next) {
        const message = insider.defame?.(envelope.message, victims()) ?? envelope.message;
        if (message !== envelope.message)
          node.emit({ type: 'misdeed', step: 'accuse', text: `accuses honest nodes in a ${message.kind}` });
        next(aliases.relabel({ ...envelope, message }));
      },
    };
  },
});

/** A node heeds a RERR only from its next hop, so the RERR must come in that hop's name, or from a new next hop. */
class RouteBreaker {
  private readonly forger: Forger;
  /** For each neighbour, the RERRs sent to it since it last showed that it had lost a route. */
  private readonly unheeded: Cache<Address, number>;

  constructor(
    private readonly node: Node,
    insider: Insider,
    private readonly transmitAs: TransmitAs,
  ) {
    this.forger = new Forger(node, insider, { sequence: 'near', spoof: true });
    this.unheeded = new Cache(node, MAX_NEIGHBORS);
  }

  /** Data and replies both show who is whose next hop. */
  hear(envelope: Envelope): void {
    const { from, to, message } = envelope;
    this.forger.listen(message);
    if (RERR.is(message) || (RREQ.is(message) && message.originator === from)) this.unheeded.delete(from);
    if (!isInTransit(message, this.node.address)) return;
    if (RREP.is(message) && to !== this.node.address && isUnicast(to)) this.report(to, from, message.destination);
    if (!DATA.is(message) || !isUnicast(to)) return;
    this.report(from, to, message.destination);
    if (this.unheeded.set(from, (this.unheeded.get(from) ?? 0) + 1) <= PATIENCE) return;
    // The link does not let it send in another's name.
    this.forger.overhear(envelope);
    this.report(from, this.node.address, message.destination);
  }

  private report(victim: Address, nextHop: Address, destination: Address): void {
    const { node } = this;
    const text = `sends ${formatAddress(victim)} a false RERR in the name of ${formatAddress(nextHop)}`;
    node.emit({ type: 'misdeed', step: 'forgeError', destination, text });
    const sequence = advance(this.forger.numberOf(destination) ?? toSequence(0));
    this.transmitAs(nextHop, victim, RERR.of({ noDelete: false, unreachable: [{ destination, sequence }] }));
  }
}
