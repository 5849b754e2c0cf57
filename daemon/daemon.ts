/** One node with all that it holds open: its link, its control socket and its state. */
import { formatAddress } from '../src/base/address.ts';
import { Failure, printable } from '../src/base/errors.ts';
import type { Channel } from '../src/runtime/control/channel.ts';
import type { StartRequest, Tables } from '../src/runtime/control/protocol.ts';
import { KeyLogWriter } from '../src/runtime/keylog/writer.ts';
import { formatChoice } from '../src/runtime/node/choices.ts';
import type { Registry } from '../src/runtime/plugins/registry.ts';
import type { Config } from './config.ts';
import { type Controlled, control, serveControl, tableQueries } from './control/control.ts';
import type { Peer } from './endpoint.ts';
import { openForwards } from './forward/forward.ts';
import { checkDirectory, openIdentity, type WatchedIdentity } from './identity.ts';
import { openAirLink } from './link/air-link.ts';
import type { HostLink, HostLinkListener } from './link/link.ts';
import { openUdpLink } from './link/udp-link.ts';
import { announceAttack, announceKeyLog, EventLog, type Log } from './log.ts';
import { LiveNode } from './node.ts';
import type { Opened, Service } from './service.ts';
import { StateFile } from './state/state.ts';
import { openGateway } from './tun/gateway.ts';

/** A daemon that serves no metrics loads neither prom-client nor HTTP. */
const serveMetrics: Service = async ({ node, routes, config, log, events }) => {
  if (!config.metrics) return undefined;
  const [{ registryOf }, { serveRegistry }] = await Promise.all([
    import('./metrics/registry.ts'),
    import('./metrics/server.ts'),
  ]);
  const server = await serveRegistry(registryOf(node, routes), config.metrics, (cause) =>
    events.warn('metrics', `cannot serve its metrics: ${cause}`),
  );
  log.info(`serves its metrics at ${server.url}`);
  return server;
};

const SERVICES: readonly Service[] = [openGateway, openForwards, serveMetrics];

export class Daemon {
  /** Those who are told of each event. */
  readonly watchers = new Set<Channel>();
  private readonly events: EventLog;
  private readonly identity: WatchedIdentity | undefined;
  private running: Controlled | undefined;
  private link: HostLink | undefined;
  private stateFile: StateFile | undefined;
  private keyLog: KeyLogWriter | undefined;
  private readonly services: Opened[] = [];
  private closeControl: (() => void) | undefined;

  constructor(
    private readonly config: Config,
    readonly registry: Registry,
    private readonly log: Log,
  ) {
    this.events = new EventLog(log);
    this.identity = openIdentity(config, log);
  }

  get node(): LiveNode {
    return this.controlled().node;
  }

  /** Frames that come before `start` are not heard. */
  async openLink(): Promise<HostLink> {
    const { config, events } = this;
    const listener: HostLinkListener = {
      received: (frame) => this.running?.node.receive(frame),
      failed: (frame) => this.running?.node.unicastFailed(frame),
      unsent: (frame, cause) => {
        this.running?.node.unsent(frame);
        events.warn('unsent', `cannot send to ${formatAddress(frame.to)}: ${cause}`);
      },
      stranger: (endpoint) => {
        this.running?.node.count('strangers');
        events.warn('stranger', `ignores a datagram from ${endpoint}, which is no neighbour’s endpoint`);
      },
      warn: (kind, text) => events.warn(kind, text),
    };
    this.link = config.air
      ? await openAirLink(config.air, listener)
      : await openUdpLink(config, this.identity?.keyring, listener, this.log);
    return this.link;
  }

  async start(setup: StartRequest, link: HostLink): Promise<void> {
    const { config, registry, log } = this;
    const { address } = config.address;
    if (this.identity) checkDirectory(this.identity.keyring, registry, setup.defense, log);
    announceAttack(setup.attack, log);
    if (config.keylog !== undefined) {
      this.keyLog = new KeyLogWriter(config.keylog, (message) => log.error(printable(message)));
      announceKeyLog(config.keylog, registry.defense(setup.defense), log);
    }
    // First, so that a second daemon on this socket fails before it touches the first one's state.
    if (config.control) this.closeControl = await serveControl(config.control, () => this.controlled(), this.watchers);
    if (config.state !== undefined) this.stateFile = new StateFile(config.state, address, log, !config.air);
    const secrets = { credentials: this.identity?.keyring, logKeys: this.keyLog?.add };
    const node = new LiveNode(address, { ...setup, ...secrets, registry }, link, this.stateFile, (timed) => {
      this.events.event(timed.event);
      for (const watcher of this.watchers) watcher.notify(timed);
    });
    this.running = control(node);
    for (const open of SERVICES) {
      const service = await open({ node, routes: this.running.routes, config, log, events: this.events });
      if (service) this.services.push(service);
    }
    log.info(
      `${formatAddress(address)} is up on UDP port ${link.port}, with the defense ${formatChoice(setup.defense)}`,
    );
  }

  tables(): Tables {
    const { status, neighbors, routes } = tableQueries(() => this.controlled());
    return { status: status(), neighbors: neighbors(), routes: routes() };
  }

  listPeers(peers: readonly Peer[]): void {
    this.link?.listPeers?.(peers);
  }

  reloadDirectory(): void {
    this.identity?.reload();
  }

  /** Leaves nothing that would keep the process alive. */
  close(): void {
    for (const service of this.services.splice(0)) service.close();
    this.running?.node.stop();
    this.stateFile?.close();
    this.keyLog?.close();
    this.link?.close();
    this.identity?.close();
    this.closeControl?.();
    this.running = this.stateFile = this.keyLog = this.link = this.closeControl = undefined;
  }

  private controlled(): Controlled {
    if (!this.running) throw new Failure('the node is not running');
    return this.running;
  }
}
