/** A sealed session between two nodes: a key for each direction, counters for nonces, and a replay window. */
import type { Address } from '../../base/address.ts';
import { KEY_BYTES } from './curves.ts';
import { ReplayWindow } from './replay.ts';
import { decrypt, derive, encrypt, withPurpose, words } from './symmetric.ts';

export type SessionRole = 'initiator' | 'responder';

export interface Sealed {
  readonly session: number;
  readonly counter: number;
  readonly text: Uint8Array;
}

/** All that opens a session's frames. Each key seals what its end sends. No other key follows from them. */
export interface SessionKeys {
  readonly id: number;
  readonly initiator: Address;
  readonly responder: Address;
  readonly initiatorKey: Uint8Array;
  readonly responderKey: Uint8Array;
}

/** Where a key log's keys go. They are no events, since events reach logs, the view and reports. */
export type KeySink = (keys: SessionKeys) => void;

/** What a seal covers beside the text. */
const bind = (header: Uint8Array, session: number): Uint8Array => Buffer.concat([header, words(session)]);

/** For the reader of a capture, which sees a frame once on each hop and so keeps no replay window. */
export function openWith(key: Uint8Array, header: Uint8Array, sealed: Sealed): Uint8Array | undefined {
  return decrypt(key, sealed.counter, bind(header, sealed.session), sealed.text);
}

/** A session is never stored, so a restart cannot repeat a nonce. */
export class Session {
  /** Public, and the same at both ends. */
  readonly id: number;
  #sent = 0;
  readonly #sendKey: Uint8Array;
  readonly #receiveKey: Uint8Array;
  readonly #window = new ReplayWindow();

  /** `transcript` is a hash of the handshake that agreed on the secret. */
  constructor(
    secret: Uint8Array,
    transcript: Uint8Array,
    readonly role: SessionRole,
  ) {
    const material = Buffer.from(derive(secret, transcript, withPurpose('session 1'), 2 * KEY_BYTES + 4));
    const [outbound, inbound] = [material.subarray(0, KEY_BYTES), material.subarray(KEY_BYTES, 2 * KEY_BYTES)];
    [this.#sendKey, this.#receiveKey] = role === 'initiator' ? [outbound, inbound] : [inbound, outbound];
    this.id = material.readUInt32BE(2 * KEY_BYTES);
  }

  /** Frames sealed so far. After 2^32 of them, `seal` throws. */
  get sent(): number {
    return this.#sent;
  }

  seal(header: Uint8Array, ...plain: Uint8Array[]): Sealed {
    const counter = this.#sent++;
    return { session: this.id, counter, text: encrypt(this.#sendKey, counter, bind(header, this.id), ...plain) };
  }

  open(header: Uint8Array, { counter, text }: Sealed): Uint8Array | 'replayed' | 'forged' {
    if (!this.#window.isFresh(counter)) return 'replayed';
    const plain = decrypt(this.#receiveKey, counter, bind(header, this.id), text);
    if (plain) this.#window.mark(counter);
    return plain ?? 'forged';
  }

  /** For a key log alone. Both ends give the same. */
  exportKeys(own: Address, peer: Address): SessionKeys {
    const [id, sendKey, receiveKey] = [this.id, Buffer.from(this.#sendKey), Buffer.from(this.#receiveKey)];
    return this.role === 'initiator'
      ? { id, initiator: own, responder: peer, initiatorKey: sendKey, responderKey: receiveKey }
      : { id, initiator: peer, responder: own, initiatorKey: receiveKey, responderKey: sendKey };
  }
}
