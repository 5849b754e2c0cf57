/** Logs on standard error: lines for a person on a terminal, JSON for a program elsewhere. */
import { type Level, type Logger, type LoggerOptions, pino } from 'pino';
import { formatAddress } from '../src/base/address.ts';
import { printable } from '../src/base/errors.ts';
import { TokenBucket } from '../src/base/token-bucket.ts';
import type { Plugin } from '../src/core/plugin.ts';
import { toJson } from '../src/runtime/control/channel.ts';
import { type AttackChoice, formatChoice, isHostile } from '../src/runtime/node/choices.ts';
import { describe, type NodeEvent } from '../src/runtime/node/events.ts';
import { PROCESS_CLOCK } from '../src/runtime/real-time.ts';
import type { Config } from './config.ts';

export type Log = Logger;

/** For each kind of line, so that a flood of one kind hides no other: a burst, and then one in each interval. */
const BURST_LINES = 100;
const INTERVAL_MS = 10_000;
const newAllowance = () => new TokenBucket(PROCESS_CLOCK, 1000 / INTERVAL_MS, BURST_LINES);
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
    // A line with fields has already passed the limit of its kind. All other lines share one limit for each level.
    logMethod(line, method, level) {
      if (typeof line[0] !== 'string' || limiter.allow(log.levels.labels[level] as Level, 'other'))
        method.apply(this, line);
    },
  };
  const log: Log = pino({ level: logLevel, base: { node: formatAddress(address.address) }, hooks }, { write });
  const limiter = new LineLimiter(log);
  return log;
}

/** Decides which lines are written, and tells how many were not. The log level `trace` has no limit. */
class LineLimiter {
  /** By level and kind. The code names the kinds, so the network cannot make this grow. */
  private readonly limits = new Map<string, { level: Level; kind: string; lines: TokenBucket; leftOut: number }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly log: Log) {}

  allow(level: Level, kind: string): boolean {
    if (!this.log.isLevelEnabled(level)) return false;
    if (this.log.isLevelEnabled('trace')) return true;
    const key = `${level} ${kind}`;
    const limit = this.limits.get(key) ?? { level, kind, lines: newAllowance(), leftOut: 0 };
    this.limits.set(key, limit);
    if (limit.lines.take()) return true;
    limit.leftOut++;
    if (!this.timer) {
      this.timer = setTimeout(this.reportLeftOut, INTERVAL_MS).unref();
      process.once('beforeExit', this.reportLeftOut);
    }
    return false;
  }

  private readonly reportLeftOut = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    process.off('beforeExit', this.reportLeftOut);
    for (const limit of this.limits.values()) {
      const { level, kind, leftOut: count } = limit;
      const text = `left out ${count} ${count === 1 ? 'line' : 'lines'} of the kind “${kind}”`;
      if (count > 0) this.log[level]({ type: 'leftOut', kind, count }, text);
      limit.leftOut = 0;
    }
  };
}

/** The log of what the network does to this node, which the network must not be able to flood. */
export class EventLog {
  private readonly limiter: LineLimiter;

  constructor(private readonly log: Log) {
    this.limiter = new LineLimiter(log);
  }

  event(event: NodeEvent): void {
    // Requests and replies are refused all the time. Refused data is something that a user will want explained.
    const level = event.type === 'refused' && event.kind === 'DATA' ? 'warn' : LEVELS[event.type];
    if (this.limiter.allow(level, event.type)) this.log[level](JSON.parse(toJson(event)), describe(event));
  }

  /** `kind` is a fixed word. `text` may hold what the network said. */
  warn(kind: string, text: string): void {
    if (this.limiter.allow('warn', kind)) this.log.warn({ type: kind }, printable(text));
  }
}

/** This and the next are logged as errors, so that no log level hides them. */
export function announceAttack(attack: AttackChoice | undefined, log: Log): void {
  if (isHostile(attack)) log.error(`THIS NODE ATTACKS ITS NETWORK: ${formatChoice(attack)}`);
}

export function announceKeyLog(path: string, defense: Plugin, log: Log): void {
  if (defense.sealing)
    log.error(`THIS NODE WRITES ITS SESSION KEYS TO ${printable(path)}: whoever has that file can read its traffic`);
  else log.warn(`--keylog: the defense ${defense.name} has no sessions, so nothing will be logged`);
}
