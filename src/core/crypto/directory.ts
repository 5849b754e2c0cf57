/** An authority's directory: the current certificate of each address, and the revoked serial numbers. All of it is public. */
import { type Address, formatAddress } from '../../base/address.ts';
import { type Certificate, formatExpiry } from './certificate.ts';

export class Directory {
  readonly certificates: Map<Address, Certificate>;
  readonly revoked: Set<number>;

  /** `edition` goes up with each change, so that an old copy cannot undo a revocation. */
  constructor(
    readonly authorityKey: Uint8Array,
    public edition = 0,
    certificates: readonly Certificate[] = [],
    revoked: readonly number[] = [],
  ) {
    this.certificates = new Map(certificates.map((certificate) => [certificate.address, certificate]));
    this.revoked = new Set(revoked);
  }

  /** The certificate that holds at that time (milliseconds since 1970), or why there is none. */
  lookUp(address: Address, epochMs: number): Certificate | string {
    const certificate = this.certificates.get(address);
    if (!certificate) return `the certificate of ${formatAddress(address)} is missing from the authority’s directory`;
    return this.standingProblem(certificate, epochMs) ?? certificate;
  }

  /** Why a certificate of this authority no longer holds, if it does not. */
  standingProblem(certificate: Certificate, epochMs: number): string | undefined {
    const revoked = this.revoked.has(certificate.serial);
    if (!revoked && epochMs < certificate.expires * 1000) return undefined;
    const whose = `the certificate of ${formatAddress(certificate.address)}`;
    return revoked ? `${whose} is revoked` : `${whose} expired at ${formatExpiry(certificate)}`;
  }
}
