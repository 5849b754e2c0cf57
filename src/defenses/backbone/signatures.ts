/** Makes the three things that are signed: appointments, verdicts, and claims to a route. */
import type { Address } from '../../base/address.ts';
import type { SigningKey } from '../../core/crypto/curves.ts';
import { withPurpose } from '../../core/crypto/symmetric.ts';
import type { Chain, TrustVerdict } from './messages.ts';

type ChainLink = Chain['links'][number];

/** The signature of the link above ties it to one chain. */
export function linkText(
  { cluster, term }: Chain,
  above: ChainLink | undefined,
  link: Omit<ChainLink, 'signature'>,
): Uint8Array {
  return withPurpose('backbone link 1', cluster, term, link.member, link.role, link.mtv, above?.signature ?? 0);
}

export function verdictText({ verdict, suspect, mtv, chain }: Omit<TrustVerdict, 'signature'>): Uint8Array {
  return withPurpose('backbone verdict 1', verdict, suspect, mtv, chain.cluster, chain.links.at(-1)?.signature ?? 0);
}

export function claimText(destination: Address): Uint8Array {
  return withPurpose('backbone claim 1', destination);
}

export function extendChain(key: SigningKey, chain: Chain, link: Omit<ChainLink, 'signature'>): Chain {
  const signature = key.sign(linkText(chain, chain.links.at(-1), link));
  return { cluster: chain.cluster, term: chain.term, links: [...chain.links, { ...link, signature }] };
}

export function signVerdict(key: SigningKey, verdict: Omit<TrustVerdict, 'signature'>): TrustVerdict {
  return { ...verdict, signature: key.sign(verdictText(verdict)) };
}
