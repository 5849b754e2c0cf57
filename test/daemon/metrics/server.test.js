import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serveRegistry } from '../../../daemon/metrics/server.ts';

async function serve(metrics, failed = () => {}) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const server = await serveRegistry({ metrics, contentType: 'text/plain' }, { host: '127.0.0.1', port: 0 }, failed);
  onTestFinished(() => {
    server.close();
    vi.useRealTimers();
  });
  /** `heard` is all that came before the connection closed. */
  return async (text) => {
    const socket = connect(new URL(server.url).port, '127.0.0.1').setEncoding('utf8');
    const chunks = [];
    socket.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
    const heard = new Promise((resolve) => socket.on('close', () => resolve(chunks.join(''))));
    await once(socket, 'connect');
    socket.write(text);
    return { heard };
  };
}

const GET = 'GET /metrics HTTP/1.0\r\n\r\n';

test('16 slow clients keep others out for 5 s, and no longer', async () => {
  const say = await serve(async () => 'up 1');
  const slow = [];
  for (let n = 0; n < 16; n++) slow.push(await say('GET /met'));
  expect(await (await say(GET)).heard).toBe('');
  vi.advanceTimersByTime(5000);
  await Promise.all(slow.map(({ heard }) => heard));
  expect(await (await say(GET)).heard).toMatch(/200 OK.*up 1$/s);
});

test('scrapes in quick succession share one collection, and one that fails is logged', async () => {
  const metrics = vi.fn().mockResolvedValueOnce('up 1').mockRejectedValueOnce(new Error('broken'));
  const failed = vi.fn();
  const say = await serve(metrics, failed);
  for (let n = 0; n < 3; n++) expect(await (await say(GET)).heard).toMatch(/up 1$/);
  vi.advanceTimersByTime(250);
  expect(await (await say(GET)).heard).toMatch(/^HTTP\/1.1 500/);
  expect(failed.mock.calls).toEqual([['broken']]);
});
