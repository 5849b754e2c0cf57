/** Logs on standard error: lines for a person on a terminal, JSON for a program elsewhere. */
import { type Level, type Logger, type LoggerOptions, pino } from 'pino';
import { formatAddress } from '../src/base/address.ts';
import { printable } from '../src/base/errors.ts';
import { TokenBucket } from '../src/base/token-bucket.ts';
import { toJson } from '../src/runtime/control/channel.ts';
import { describe, type NodeEvent } from '../src/runtime/node/events.ts';
import { PROCESS_CLOCK } from '../src/runtime/real-time.ts';
import type { Config } from './config.ts';

export type Log = Logger;

/** For each kind of line, so that a flood of one kind hides no other: a burst, and then one in each interval. */
const BURST_LINES = 100;
const INTERVAL_MS = 10_000;
/** Lines are lost while their reader is this far behind. */
const MAX_BACKLOG_BYTES = 8 * 2 ** 20;

const LEVELS: Record<NodeEvent['type'], Level> = {
  transmit: 'trace',
  queued: 'trace',
  delivered: 'trace',
  route: 'debug',
  routeLost: 'debug',
  searching: 'debug',
  refused: 'debug',
  note: 'debug',
  misdeed: 'debug',
  found: 'info',
  dropped: 'info',
  linkLost: 'info',
  oneWay: 'info',
  unreachable: 'warn',
  malformed: 'warn',
  monitoring: 'debug',
  role: 'info',
  joined: 'info',
  accused: 'info',
  blocked: 'warn',
};

export async function openLog({ address, logLevel = 'info', logFormat }: Config): Promise<Log> {
  const { stderr } = process;
  let format = (line: string) => line;
  if ((logFormat ?? (stderr.isTTY ? 'text' : 'json')) === 'text') {
    const { prettyFactory } = await import('pino-pretty');
    format = prettyFactory({ colorize: stderr.isTTY === true, translateTime: 'SYS:HH:MM:ss.l', hideObject: true });
  }
  // Neither a full disk nor a reader that stalls may stop the node.
  stderr.on('error', () => {});
  const write = (line: string) => stderr.writableLength < MAX_BACKLOG_BYTES && stderr.write(format(line));
  const hooks: LoggerOptions['hooks'] = {
    // A line with fields has passed the ration of its kind. All others share that of their level.
    logMethod(line, method, level) {
      if (typeof line[0] !== 'string' || rations.allow(log.levels.labels[level] as Level, 'other'))
        method.apply(this, line);
    },
  };
  const log: Log = pino({ level: logLevel, base: { node: formatAddress(address.address) }, hooks }, { write });
  const rations = new Rations(log);
  return log;
}

interface Ration {
  readonly lines: TokenBucket;
  leftOut: number;
}

/** Decides which lines are written, and tells how many were not. The log level `trace` has no limit. */
class Rations {
  /** Kinds are named by the code, never by the network. */
  private readonly kinds: Partial<Record<Level, Map<string, Ration>>> = {};
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly log: Log) {}

  allow(level: Level, kind: string): boolean {
    if (!this.log.isLevelEnabled(level)) return false;
    if (this.log.isLevelEnabled('trace')) return true;
    const ration = this.kinds[level]?.get(kind) ?? this.add(level, kind);
    if (ration.lines.take()) return true;
    ration.leftOut++;
    if (!this.timer) {
      this.timer = setTimeout(this.tell, INTERVAL_MS).unref();
      process.once('beforeExit', this.tell);
    }
    return false;
  }

  private add(level: Level, kind: string): Ration {
    const ration = { lines: new TokenBucket(PROCESS_CLOCK, 1000 / INTERVAL_MS, BURST_LINES), leftOut: 0 };
    this.kinds[level] = (this.kinds[level] ?? new Map()).set(kind, ration);
    return ration;
  }

  private readonly tell = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    process.off('beforeExit', this.tell);
    for (const [level, kinds] of Object.entries(this.kinds)) {
      for (const [kind, ration] of kinds) {
        const { leftOut: count } = ration;
        const text = `left out ${count} ${count === 1 ? 'line' : 'lines'} of the kind “${kind}”`;
        if (count > 0) this.log[level as Level]({ type: 'leftOut', kind, count }, text);
        ration.leftOut = 0;
      }
    }
  };
}

/** The log of what the network does to this node, which the network must not be able to flood. */
export class EventLog {
  private readonly rations: Rations;

  constructor(private readonly log: Log) {
    this.rations = new Rations(log);
  }

  event(event: NodeEvent): void {
    // Requests and replies are refused all the time. Refused data is something that a user will want explained.
    const level = event.type === 'refused' && event.kind === 'DATA' ? 'warn' : LEVELS[event.type];
    if (this.rations.allow(level, event.type)) this.log[level](JSON.parse(toJson(event)), describe(event));
  }

  /** `kind` is a fixed word. `text` may hold what the network said. */
  trouble(kind: string, text: string): void {
    if (this.rations.allow('warn', kind)) this.log.warn({ type: kind }, printable(text));
  }
}
