/** A sealed session between two nodes: a key for each direction, counters for nonces, and a replay window. */
import { KEY_BYTES } from './curves.ts';
import { ReplayWindow } from './replay.ts';
import { decrypt, derive, encrypt, withPurpose, words } from './symmetric.ts';

export type Role = 'initiator' | 'responder';

export interface Sealed {
  readonly session: number;
  readonly counter: number;
  readonly text: Uint8Array;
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
    readonly role: Role,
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
    return { session: this.id, counter, text: encrypt(this.#sendKey, counter, this.bind(header), ...plain) };
  }

  open(header: Uint8Array, { counter, text }: Sealed): Uint8Array | 'replayed' | 'forged' {
    if (!this.#window.isFresh(counter)) return 'replayed';
    const plain = decrypt(this.#receiveKey, counter, this.bind(header), text);
    if (plain) this.#window.mark(counter);
    return plain ?? 'forged';
  }

  private bind(header: Uint8Array): Uint8Array {
    return Buffer.concat([header, words(this.id)]);
  }
}
