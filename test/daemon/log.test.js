import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { EventLog, openLog } from '../../daemon/log.ts';

const MALFORMED = { type: 'malformed', from: 2, cause: 'it is empty' };
const HOUR_MS = 3_600_000;
let lines;

beforeEach(() => {
  lines = [];
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  vi.spyOn(process.stderr, 'on').mockReturnThis();
  vi.spyOn(process.stderr, 'write').mockImplementation((line) => lines.push(JSON.parse(line)));
});

afterEach(() => {
  vi.runAllTimers();
  vi.useRealTimers();
  vi.restoreAllMocks();
});

async function open(logLevel = 'info') {
  const log = await openLog({ address: { address: 1 }, logLevel, logFormat: 'json' });
  return { log, events: new EventLog(log) };
}

const told = () => lines.filter(({ type }) => type === 'leftOut').reduce((sum, { count }) => sum + count, 0);

test.for([
  ['an event', ({ events }) => events.event(MALFORMED)],
  ['a warning', ({ events }) => events.warn('stranger', 'ignores a datagram')],
  ['any other line', ({ log }) => log.warn('the socket reports: no buffer space')],
])('an hour’s flood of %s writes a burst, then two lines in 10 s, and accounts for all', async ([, write]) => {
  const logs = await open();
  for (let at = 0; at < HOUR_MS; at += 1000) {
    for (let n = 0; n < 10; n++) write(logs);
    vi.advanceTimersByTime(1000);
  }
  vi.runAllTimers();

  expect(lines.length).toBeLessThanOrEqual(100 + 2 * 360);
  expect(lines.length).toBeGreaterThan(2 * 360);
  expect(lines.filter(({ type }) => type !== 'leftOut').length + told()).toBe(36_000);
});

test('a flood hides neither another kind, nor its own kind at a higher level', async () => {
  const { events } = await open('debug');
  const refused = (kind) => ({ type: 'refused', from: 2, kind, reason: 'it is a replay' });
  for (let n = 0; n < 500; n++) events.event(refused('RREQ'));
  events.event(refused('DATA'));
  events.event(MALFORMED);
  expect(lines.slice(100)).toMatchObject([{ kind: 'DATA' }, { type: 'malformed' }]);
});

test('an event whose level is off is neither formatted nor counted', async () => {
  const { events } = await open();
  const toJSON = vi.fn();
  for (let n = 0; n < 500; n++) events.event({ type: 'transmit', toJSON });
  vi.runAllTimers();
  expect(toJSON).not.toHaveBeenCalled();
  expect(lines).toEqual([]);
});

test('`trace` leaves nothing out', async () => {
  const { events } = await open('trace');
  for (let n = 0; n < 500; n++) events.event(MALFORMED);
  expect(lines).toHaveLength(500);
});

test('the network’s text cannot steer a terminal', async () => {
  (await open()).events.warn('stranger', '\x1b[2J');
  expect(lines).toMatchObject([{ msg: '\\u001b[2J' }]);
});
