/** Runs the daemon, from its flags to its exit status. */
import { reportFatal } from '../src/base/errors.ts';
import { Channel } from '../src/runtime/control/channel.ts';
import type { ProcessApi } from '../src/runtime/control/protocol.ts';
import { checkSetup } from './check.ts';
import { loadPluginsAndConfig } from './config.ts';
import { Daemon } from './daemon.ts';
import { parseFlags } from './flags.ts';
import { tuneMemory } from './gc-tuning.ts';
import type { HostLink } from './link/link.ts';
import { openLog } from './log.ts';
import { Reloader } from './reload.ts';
import { standAloneSetup } from './stand-alone.ts';
import { steering } from './steering.ts';

export interface Signals {
  readonly stop: Promise<unknown>;
  /** Calls the listener at each SIGHUP, and at once if one has come already. */
  onHangUp(listener: () => void): void;
}

/** Resolves when whoever steers has gone, however it went. Rejects if the node fails. */
function steer(daemon: Daemon, link: HostLink, channel: Channel): Promise<void> {
  return new Promise((resolve, reject) => {
    void channel.closed.then(resolve);
    const orders = steering(channel, async () => [daemon, link], reject);
    channel.serve<ProcessApi>({ ...orders, ready: () => ({ port: link.port }) });
  });
}

async function serve(signals: Signals): Promise<void> {
  const flags = parseFlags();
  if (!flags) return;
  const { registry, config } = await loadPluginsAndConfig(flags);
  const log = await openLog(config);
  if (flags.check) return void process.stdout.write(checkSetup(config, registry, log));
  const daemon = new Daemon(config, registry, log);
  try {
    const link = await daemon.openLink();
    if (flags.steered)
      await Promise.race([steer(daemon, link, new Channel(process.stdin, process.stdout)), signals.stop]);
    else {
      await tuneMemory();
      // A start is never cut short: what it opened after the close would stay open.
      await daemon.start(standAloneSetup(config, link.feedback, log), link);
      const reloader = new Reloader(flags, config, daemon, log);
      signals.onHangUp(() => reloader.reload());
      await Promise.race([signals.stop, daemon.node.failure]);
    }
  } finally {
    signals.onHangUp(() => {});
    daemon.close();
    if (flags.steered) process.stdin.destroy();
  }
  log.info('stopped');
}

/** Returns the exit status. */
export function run(signals: Signals): Promise<number> {
  return serve(signals).then(
    () => 0,
    (error) => reportFatal('meshwardd', error),
  );
}
