/** SIGHUP. The directory and the config file are taken or refused each by itself, so that a typo holds up no revocation. */
import { statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { BadInput, causeOf } from '../src/base/errors.ts';
import type { Flags } from '../src/base/input/flags.ts';
import { codeDigest } from '../src/runtime/plugins/sources.ts';
import { type Config, checkPeers, keyName, loadConfig, pluginFiles, readConfigFile } from './config.ts';
import type { Daemon } from './daemon.ts';
import { formatPeer, type Peer } from './endpoint.ts';
import type { Log } from './log.ts';

export class Reloader {
  private peers: readonly Peer[];

  constructor(
    private readonly flags: Flags,
    /** As at the start. */
    private readonly config: Config,
    private readonly daemon: Daemon,
    private readonly log: Log,
  ) {
    this.peers = config.peer;
  }

  reload(): void {
    this.daemon.reloadDirectory();
    for (const { path, digest } of this.daemon.registry.files)
      if (codeDigest(path) !== digest) this.log.warn(`needs a restart for the changed code of the plug-in ${path}`);
    try {
      this.take(this.read());
    } catch (error) {
      this.log.error(`keeps the settings that it has: ${causeOf(error)}`);
    }
  }

  private read(): Config {
    const file = this.flags.config;
    // Reading a pipe again could wait for ever.
    if (typeof file === 'string' && statSync(file, { throwIfNoEntry: false })?.isFile() === false)
      throw new BadInput(`${file} is not a plain file, and cannot be read again`);
    const source = readConfigFile(this.flags);
    // First, since the other settings may name what only a new plug-in defines.
    if (!isDeepStrictEqual(pluginFiles(this.flags, source), this.config.plugin ?? []))
      this.log.warn('needs a restart for the change of: plugin');
    const next = loadConfig(this.flags, this.daemon.registry, true, source);
    // The new peers must suit the socket and the identity that are in use.
    checkPeers({ ...this.config, peer: next.peer });
    return next;
  }

  private take(next: Config): void {
    const { config, flags, log } = this;
    const [before, after] = [new Set(this.peers.map(formatPeer)), new Set(next.peer.map(formatPeer))];
    const changes = [
      ...[...before].filter((peer) => !after.has(peer)).map((peer) => `drops ${peer}`),
      ...[...after].filter((peer) => !before.has(peer)).map((peer) => `adds ${peer}`),
    ];
    this.daemon.listPeers(next.peer);
    this.peers = next.peer;
    const keys = Object.keys({ ...config, ...next }) as (keyof Config)[];
    const waiting = keys.filter(
      (key) => key !== 'peer' && key !== 'plugin' && !isDeepStrictEqual(config[key], next[key]),
    );
    if (waiting.length > 0) log.warn(`needs a restart for the change of: ${waiting.map(keyName).join(', ')}`);
    if (flags.config !== undefined && flags.peer !== undefined)
      log.warn('takes no peers from the config file, since --peer replaces them');
    log.info(`has reloaded its peers: ${changes.join(', ') || 'no change'}`);
  }
}
