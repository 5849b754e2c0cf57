/** What the intrusion detection system adds to the wire. */
import type { Address } from '../../base/address.ts';
import { SIGNATURE_BYTES } from '../../core/crypto/curves.ts';
import { withPurpose } from '../../core/crypto/symmetric.ts';
import { address, bytes, message, type PartOf, reserved } from '../../core/wire/layout.ts';

export const BLOCK = message(55, 'BLOCK', 'IDS: a sniffer’s order to isolate a node', {
  reserved: reserved(24),
  sniffer: address('The sniffer that gave it'),
  suspect: address('The node to isolate'),
  signature: bytes(SIGNATURE_BYTES, 'The sniffer’s, over both addresses'),
});

export type Block = PartOf<typeof BLOCK>;

export function signedText(sniffer: Address, suspect: Address): Uint8Array {
  return withPurpose('ids block 1', sniffer, suspect);
}
