/** The signatures that the nodes of a simulation have lately made. Checking one of those could only say that it is good. */
import { sameBytes } from '../../core/crypto/symmetric.ts';

const SLOTS = 8192;

type Signed = readonly [publicKey: Uint8Array, message: Uint8Array, signature: Uint8Array];

/** A signature's first bytes are as good as random. */
const slotOf = (signature: Uint8Array): number => ((signature[0] ?? 0) * 256 + (signature[1] ?? 0)) % SLOTS;

export class GoodSignatures {
  private readonly slots: (Signed | undefined)[] = Array.from({ length: SLOTS });

  add(...signed: Signed): void {
    this.slots[slotOf(signed[2])] = signed;
  }

  has(...signed: Signed): boolean {
    return this.slots[slotOf(signed[2])]?.every((part, at) => sameBytes(part, signed[at] as Uint8Array)) ?? false;
  }
}
