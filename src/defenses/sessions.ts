/** Which session a node seals with, and which it still opens. */
import { Cache } from '../base/cache.ts';
import { atLeast } from '../base/input/quantities.ts';
import type { Certificate } from '../core/crypto/certificate.ts';
import type { Session } from '../core/crypto/session.ts';
import { sameBytes } from '../core/crypto/symmetric.ts';
import type { Node } from '../core/plugin.ts';

const MAX_PEERS = 4096;
/** The most sessions kept for each peer. Replayed requests fill only the list of the unproven. */
const MAX_PROVEN = 4;
const MAX_UNPROVEN = 8;
/** After a session is due for renewal, it is sealed with for this long yet, and opened for that long. */
const SEALING_GRACE_MS = 45_000;
const OPENING_GRACE_MS = 90_000;
const RENEW_AFTER_FRAMES = 2 ** 30;
const MAX_FRAMES = 2 ** 31;
/** The end that answered waits a little longer, so that both do not renew at once. */
const RESPONDER_PATIENCE = 1.1;

/** The option of every defense that keeps sessions. */
export const rekey = atLeast('1s')
  .default(120_000)
  .describe('The age at which a session in use is replaced. Default: 2min.');

export interface HeldSession {
  readonly session: Session;
  readonly createdAt: number;
}

interface PeerSessions {
  readonly signingKey: Uint8Array;
  /** Sessions that the other end is known to have, the newest last. */
  proven: HeldSession[];
  unproven: HeldSession[];
}

/** Peers are named by their current certificates: sessions end when one expires, is revoked, or has new keys. */
export class Sessions {
  private readonly peers: Cache<number, PeerSessions>;

  constructor(
    private readonly node: Pick<Node, 'now' | 'address' | 'logKeys'>,
    private readonly renewAfterMs: number,
  ) {
    this.peers = new Cache(node, MAX_PEERS, renewAfterMs + OPENING_GRACE_MS);
  }

  /** The source knows from the reply that the destination has the session. The destination must wait for data. */
  add(certificate: Certificate, session: Session): void {
    const peer = this.peer(certificate) ?? { signingKey: certificate.signingKey, proven: [], unproven: [] };
    const entry = { session, createdAt: this.node.now };
    this.node.logKeys?.(session.exportKeys(this.node.address, certificate.address));
    this.peers.set(certificate.address, peer);
    if (session.role === 'initiator') peer.proven = [...peer.proven, entry].slice(-MAX_PROVEN);
    else peer.unproven = [...peer.unproven, entry].slice(-MAX_UNPROVEN);
  }

  forSealing(certificate: Certificate): HeldSession | undefined {
    const entry = this.peer(certificate)?.proven.at(-1);
    return entry && this.ageOf(entry) < this.renewAfterMs + SEALING_GRACE_MS && entry.session.sent < MAX_FRAMES
      ? entry
      : undefined;
  }

  forOpening(certificate: Certificate, id: number): HeldSession | undefined {
    const peer = this.peer(certificate);
    const matches = (entry: HeldSession) =>
      entry.session.id === id && this.ageOf(entry) < this.renewAfterMs + OPENING_GRACE_MS;
    return peer?.proven.find(matches) ?? peer?.unproven.find(matches);
  }

  /** A genuine frame has come in this session. */
  prove(certificate: Certificate, entry: HeldSession): void {
    const peer = this.peer(certificate);
    if (!peer?.unproven.includes(entry)) return;
    peer.unproven = peer.unproven.filter((other) => other !== entry);
    peer.proven = [...peer.proven, entry].sort((a, b) => a.createdAt - b.createdAt).slice(-MAX_PROVEN);
  }

  isDue(entry: HeldSession): boolean {
    const { role, sent } = entry.session;
    return (
      sent >= RENEW_AFTER_FRAMES ||
      this.ageOf(entry) >= this.renewAfterMs * (role === 'responder' ? RESPONDER_PATIENCE : 1)
    );
  }

  private ageOf({ createdAt }: HeldSession): number {
    return this.node.now - createdAt;
  }

  private peer({ address, signingKey }: Certificate): PeerSessions | undefined {
    const peer = this.peers.get(address);
    return peer && (peer.signingKey === signingKey || sameBytes(peer.signingKey, signingKey)) ? peer : undefined;
  }
}
