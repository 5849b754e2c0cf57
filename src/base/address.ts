/** IPv4 addresses, held as unsigned 32-bit numbers. */

export type Address = number & { readonly brand: 'Address' };

export const BROADCAST = 0xffffffff as Address;

export interface Subnet {
  readonly address: Address;
  readonly prefixLength: number;
}

const OCTET = /^(0|[1-9]\d{0,2})$/;

export function parseAddress(text: string): Address | undefined {
  const octets = text.split('.');
  if (octets.length !== 4 || !octets.every((octet) => OCTET.test(octet) && Number(octet) < 256)) return undefined;
  return octets.reduce((sum, octet) => sum * 256 + Number(octet), 0) as Address;
}

export function formatAddress(address: Address): string {
  return `${address >>> 24}.${(address >>> 16) & 255}.${(address >>> 8) & 255}.${address & 255}`;
}

/** Whether one node could have this address: not "this network", multicast, reserved or broadcast. */
export function isUnicast(address: Address): boolean {
  return address >= 0x01000000 && address < 0xe0000000;
}

export function broadcastOf({ address, prefixLength }: Subnet): Address {
  return ((address | (2 ** (32 - prefixLength) - 1)) >>> 0) as Address;
}

export function inSubnet(subnet: Subnet, address: Address): boolean {
  return broadcastOf({ ...subnet, address }) === broadcastOf(subnet);
}
