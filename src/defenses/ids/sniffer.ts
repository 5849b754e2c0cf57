/** Su's anti-black hole mechanism: a reply is suspicious if its sender is not the destination, and relayed no request. */
import { type Address, BROADCAST, formatAddress } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Timer } from '../../base/scheduler.ts';
import { MAX_NEIGHBORS } from '../../core/link/neighbors.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { isReply, RREQ, type Rrep, type Rreq } from '../../core/wire/messages.ts';
import type { Blocks } from './blocks.ts';

const MAX_RELAYED = 16_384;
const RECHECK = { afterMs: 250, tries: 3 } as const;

interface Suspect {
  suspicion: number;
  recheck?: Timer;
}

const keyOf = (sender: Address, { originator, destination }: Rreq | Rrep) => `${sender} ${originator} ${destination}`;

export class Sniffer {
  private readonly relayed: Cache<string, true>;
  private readonly suspects: Cache<Address, Suspect>;

  constructor(
    private readonly node: Node,
    private readonly blocks: Blocks,
    private readonly options: { readonly threshold: number; readonly recheck: boolean },
  ) {
    this.relayed = new Cache(node, MAX_RELAYED, () => node.parameters.pathDiscoveryTimeMs);
    this.suspects = new Cache(node, MAX_NEIGHBORS);
  }

  hear({ from, to, message }: Envelope): void {
    if (RREQ.is(message) && to === BROADCAST) this.relayed.set(keyOf(from, message), true);
    if (!isReply(message) || from === message.destination) return;
    if (this.blocks.has(from)) this.blocks.announce(from);
    else if (this.relayed.has(keyOf(from, message))) this.ease(from);
    else if (!this.node.anchors.includes(from)) this.raise(from, message.destination);
  }

  /** Collisions hide some of an honest node's requests, and in a long run those would add up to any threshold. */
  private ease(sender: Address): void {
    const suspect = this.suspects.get(sender);
    if (suspect && suspect.suspicion > 0) suspect.suspicion--;
  }

  private raise(sender: Address, destination: Address): void {
    const suspect = this.suspects.set(sender, this.suspects.get(sender) ?? { suspicion: 0 });
    const text = `raises its suspicion of ${formatAddress(sender)} to ${++suspect.suspicion}`;
    this.node.emit({ type: 'note', step: 'suspect', text, destination, finding: true });
    suspect.recheck?.cancel();
    if (suspect.suspicion >= this.options.threshold) this.blocks.issue(sender);
    else if (this.options.recheck) this.askAgain(suspect, destination, RECHECK.tries);
  }

  /** Where nothing moves, one forgery holds a flow for ever. A suspect that lets these requests pass is cleared. */
  private askAgain(suspect: Suspect, destination: Address, tries: number): void {
    suspect.recheck = this.node.after(RECHECK.afterMs * (1 - this.node.random.fraction() / 4), () => {
      if (tries === 0) {
        suspect.suspicion = 0;
        return;
      }
      this.node.request(destination, 1);
      this.askAgain(suspect, destination, tries - 1);
    });
  }
}
