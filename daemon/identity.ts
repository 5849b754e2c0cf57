/** Loads the node's identity, and follows the authority's directory while it runs. */
import { statSync } from 'node:fs';
import { formatAddress } from '../src/base/address.ts';
import { BadInput, causeOf } from '../src/base/errors.ts';
import { Keyring } from '../src/runtime/authority/keyring.ts';
import type { Choice } from '../src/runtime/node/choices.ts';
import type { Registry } from '../src/runtime/plugins/registry.ts';
import type { Config } from './config.ts';
import type { Log } from './log.ts';

const CHECK_INTERVAL_MS = 500;

export interface WatchedIdentity {
  readonly keyring: Keyring;
  /** Reads the directory now, and logs the outcome. */
  reload(): void;
  close(): void;
}

export function readKeyring({ identity, directory, address }: Config, log: Log): Keyring | undefined {
  if (identity === undefined) return undefined;
  const keyring = new Keyring(identity, directory);
  if (keyring.address !== address.address) {
    throw new BadInput(
      `${identity} is the identity of ${formatAddress(keyring.address)}, not of ${formatAddress(address.address)}`,
    );
  }
  if (process.platform !== 'win32' && statSync(identity).mode & 0o077) {
    log.warn(`others can read the private key in ${identity}; make it yours alone with \`chmod 600\``);
  }
  return keyring;
}

export function openIdentity(config: Config, log: Log): WatchedIdentity | undefined {
  const keyring = readKeyring(config, log);
  if (!keyring) return undefined;
  /** What was last logged, so that nothing is said twice a second. */
  let [fileProblem, ownProblem]: (string | undefined)[] = [];

  const look = (asked: boolean): void => {
    try {
      if (keyring.refresh(asked)) log.info(`has a new edition of the authority’s directory: ${keyring.edition}`);
      else if (asked && keyring.hasDirectory) log.info(`still has edition ${keyring.edition} of the directory`);
      fileProblem = undefined;
    } catch (error) {
      if (asked || causeOf(error) !== fileProblem) log.error(`keeps the directory that it has: ${causeOf(error)}`);
      fileProblem = causeOf(error);
    }
    const problem = keyring.ownProblem();
    if (problem && problem !== ownProblem) log.error(`${problem}: no other node will believe this one`);
    ownProblem = problem;
  };

  const timer = setInterval(() => look(false), CHECK_INTERVAL_MS);
  return { keyring, reload: () => look(true), close: () => clearInterval(timer) };
}

export function checkDirectory(keyring: Keyring, registry: Registry, defense: Choice, log: Log): void {
  if (!registry.defense(defense).carriesCertificates) {
    if (registry.needsIdentity(defense)) keyring.requireDirectory();
  } else if (!keyring.hasDirectory)
    log.warn('has no directory from the authority: until one appears, this node knows of no revocation');
}
