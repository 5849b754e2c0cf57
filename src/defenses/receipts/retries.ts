/** On a crowded channel, a failed unicast is more often a receiver deafened by a hidden node than a broken link. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { hex } from '../../core/crypto/symmetric.ts';
import type { Node } from '../../core/plugin.ts';
import { extensionOf, type Part } from '../../core/wire/layout.ts';
import { DATA, RREP } from '../../core/wire/messages.ts';
import { contentOf } from './data-frames.ts';
import type { DiscoveryLoad } from './discovery-load.ts';
import { REPORT, RETURN } from './messages.ts';

/** More than a radio's queue holds, so that no frame is forgotten before its second try ends. */
const MAX_REMEMBERED = 4096;

export class Retries {
  private readonly tried: Cache<string, true>;

  constructor(
    private readonly node: Node,
    private readonly load: DiscoveryLoad,
  ) {
    this.tried = new Cache(node, MAX_REMEMBERED);
  }

  /** Sends a frame again, once at most and only on a busy channel. Returns whether it did. */
  sendAgain(to: Address, message: Part): boolean {
    const tag = tagOf(message);
    if (!tag || this.tried.delete(hex(tag)) || this.load.pauseMs === 0) return false;
    this.tried.set(hex(tag), true);
    this.node.transmit(to, message);
    return true;
  }
}

/** A tag or seal that identifies the frame. */
function tagOf(message: Part): Uint8Array | undefined {
  if (DATA.is(message)) return contentOf(message)?.tags[0];
  if (RREP.is(message)) return extensionOf(message, RETURN)?.seal;
  return REPORT.is(message) ? message.seal : undefined;
}
