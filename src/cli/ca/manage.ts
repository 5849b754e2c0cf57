/** The commands that need the authority's private key. */
import { type Address, formatAddress } from '../../base/address.ts';
import { BadInput } from '../../base/errors.ts';
import { flag, valued } from '../../base/input/flags.ts';
import { authorityId, formatExpiry, type Subject } from '../../core/crypto/certificate.ts';
import { hex } from '../../core/crypto/symmetric.ts';
import { AuthorityFolder } from '../../runtime/authority/folder.ts';
import {
  certificateFile,
  certifies,
  checkRequest,
  identityFile,
  newIdentity,
  requestFile,
  subjectOf,
} from '../../runtime/authority/identity.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { checkReplaceable, expiry, FOLDER, nodeAddress } from './flags.ts';

export const init: Command = {
  name: 'init',
  describe: 'Make a new authority',
  positionals: { '<folder>': FOLDER },
  examples: { 'meshward ca init ca': 'Make its secret key and its public directory in the folder ca' },
  handler(flags) {
    const folder = new AuthorityFolder(String(flags.folder));
    const { key } = folder.create();
    process.stdout.write(
      `Made the authority ${hex(authorityId(key.publicKey))}.\n` +
        `Keep ${folder.keyPath} secret. Every node needs ${folder.directoryPath}, which is public.\n`,
    );
  },
};

function requested(path: string, address: Address | undefined): Subject {
  const subject = checkRequest(path, requestFile.read(path));
  if (address !== undefined && address !== subject.address) {
    throw new BadInput(`${path} asks for ${formatAddress(subject.address)}, not for ${formatAddress(address)}`);
  }
  return subject;
}

export const issue: Command = {
  name: 'issue',
  describe: 'Make an identity for an address, or certify a node’s own key',
  positionals: { '<folder>': FOLDER },
  flags: {
    address: valued('The node’s address'),
    request: valued('A file from `ca request`; the output is then a certificate, with no secret'),
    out: { ...valued('The file to write'), demandOption: true },
    expires: valued('A span such as 90d, or a date [default: 1y]'),
    force: { type: 'boolean', describe: 'Overwrite the file, and revoke the address’s present certificate' },
  },
  examples: {
    'meshward ca issue ca --address 10.77.0.1 --out a.id': 'Make an identity, for `meshwardd --identity a.id`',
    'meshward ca issue ca --request b.id.request --out b.cert': 'Certify a key that stays on its node',
  },
  async handler(flags) {
    const [out, force] = [String(flags.out), flags.force === true];
    const address = flag(flags, 'address', nodeAddress);
    const expires = flag({ expires: '1y', ...flags }, 'expires', expiry) as number;
    const identity = flags.request === undefined && address !== undefined ? newIdentity(address) : undefined;
    if (!identity && flags.request === undefined) throw new BadInput('give --address, or --request');
    const subject = identity ? subjectOf(identity) : requested(String(flags.request), address);
    checkReplaceable(out, identity ? 'identity' : 'certificate', force);

    const folder = new AuthorityFolder(String(flags.folder));
    const certificate = await folder.update((authority) => {
      const present = authority.directory.lookUp(subject.address, Date.now());
      if (typeof present !== 'string' && !certifies(present, subject) && !force) {
        throw new BadInput(
          `${formatAddress(subject.address)} already has a certificate; revoke it first, or replace it with --force`,
        );
      }
      const grant = folder.grant(authority, authority.issue(subject, expires));
      if (identity) identityFile.write(out, { ...identity, ...grant }, force);
      else certificateFile.write(out, grant, force);
      return grant.certificate;
    });
    const advice = identity
      ? 'It holds the node’s private key'
      : 'Add it to the node’s identity with `meshward ca accept`';
    process.stdout.write(
      `Wrote ${out} for ${formatAddress(subject.address)}, valid until ${formatExpiry(certificate)}. ${advice}.\n`,
    );
  },
};

export const revoke: Command = {
  name: 'revoke',
  describe: 'Revoke an address’s certificate',
  positionals: { '<folder>': FOLDER },
  flags: { address: { ...valued('The node’s address'), demandOption: true } },
  examples: {
    'meshward ca revoke ca --address 10.77.0.1': 'Shut that node out; then give the others the new ca/directory.json',
  },
  async handler(flags) {
    const address = flag(flags, 'address', nodeAddress) as Address;
    const folder = new AuthorityFolder(String(flags.folder));
    await folder.update((authority) => {
      const certificate = authority.directory.certificates.get(address);
      if (!certificate) throw new BadInput(`this authority has issued no certificate for ${formatAddress(address)}`);
      authority.revoke(certificate);
    });
    process.stdout.write(
      `Revoked the certificate of ${formatAddress(address)}. Give every node the new ${folder.directoryPath}.\n`,
    );
  },
};
