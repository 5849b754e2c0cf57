/** MAC addresses on the radio. They, and not IP addresses, which a sender can forge, tell who transmitted a frame. */
import type { Address } from '../src/base/address.ts';

/** Every frame is sent to this one, so that every container gets every unicast too. */
export const BROADCAST_MAC = 'ff:ff:ff:ff:ff:ff';

/** A locally administered address that ends in the node's four bytes. */
export function macOf(address: Address): string {
  return `02:6d${address.toString(16).padStart(8, '0').replace(/../g, ':$&')}`;
}
