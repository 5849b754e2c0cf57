/** The commands of a node that makes its own key, and shows the authority only the public half. */
import type { Address } from '../../base/address.ts';
import { BadInput } from '../../base/errors.ts';
import { flag, valued } from '../../base/input/flags.ts';
import { authorityId, formatExpiry, originProblem } from '../../core/crypto/certificate.ts';
import { hex } from '../../core/crypto/symmetric.ts';
import {
  certificateFile,
  certifies,
  identityFile,
  newIdentity,
  requestFile,
  requestFor,
  subjectOf,
} from '../../runtime/authority/identity.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { checkReplaceable, nodeAddress } from './flags.ts';

export const request: Command = {
  name: 'request',
  describe: 'On a node: make its own key, and a request for a certificate',
  flags: {
    address: { ...valued('The node’s address'), demandOption: true },
    out: { ...valued('The identity to write; the request gets .request added'), demandOption: true },
    force: { type: 'boolean', describe: 'Overwrite them' },
  },
  examples: {
    'meshward ca request --address 10.77.0.2 --out b.id':
      'Write b.id, which stays here, and b.id.request, for the authority',
  },
  handler(flags) {
    const [out, force] = [String(flags.out), flags.force === true];
    const identity = newIdentity(flag(flags, 'address', nodeAddress) as Address);
    checkReplaceable(out, 'identity', force);
    checkReplaceable(`${out}.request`, 'request', force);
    identityFile.write(out, identity, force);
    requestFile.write(`${out}.request`, requestFor(identity), force);
    process.stdout.write(
      `Wrote ${out}, which stays here, and ${out}.request, for the authority’s \`meshward ca issue --request\`.\n`,
    );
  },
};

export const accept: Command = {
  name: 'accept',
  describe: 'On a node: add a certificate to its identity',
  positionals: { '<certificate>': 'From `ca issue --request`' },
  flags: { identity: { ...valued('From `ca request`'), demandOption: true } },
  examples: { 'meshward ca accept b.cert --identity b.id': 'Complete b.id with the authority’s answer' },
  handler(flags) {
    const [path, identityPath] = [String(flags.certificate), String(flags.identity)];
    const [grant, identity] = [certificateFile.read(path), identityFile.read(identityPath)];
    const problem = originProblem(grant.certificate, grant.authority);
    if (problem) throw new BadInput(`${path}: ${problem}`);
    if (!certifies(grant.certificate, subjectOf(identity)))
      throw new BadInput(`${path} is not for the address and keys in ${identityPath}`);
    identityFile.write(identityPath, { ...identity, ...grant }, true);
    const trust = `trusts the authority ${hex(authorityId(grant.authority))}`;
    process.stdout.write(`${identityPath} is certified until ${formatExpiry(grant.certificate)}, and ${trust}.\n`);
  },
};
