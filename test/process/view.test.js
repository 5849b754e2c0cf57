/** The live view's server, without a browser. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { linked } from '../support/network.js';
import { jsonLines, Sandbox, until } from '../support/programs.js';

const box = new Sandbox();
const SCENARIO = { ...linked('a-b'), duration: 600, flows: [{ from: 'a', to: 'b', rate: 10, start: 0 }] };
const JSON_TYPE = { 'content-type': 'application/json' };
let program;
let url;

async function ask(path, headers = {}, body = undefined) {
  const [response] = await once(request(url + path, { method: body ? 'POST' : 'GET', headers }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

const order = async (command) => JSON.parse((await ask('command', JSON_TYPE, JSON.stringify(command))).body);
const routesOf = async (node) => (await order({ type: 'tables', node })).result[0].rows;

beforeAll(async () => {
  box.write('s.json', JSON.stringify(SCENARIO));
  program = await box
    .meshward('run', 's.json', '--view', '--view-port=0', '--json', '--report=r.html')
    .says(/to watch/);
  [url] = /http:\S+/.exec(program.stderr);
  await until(async () => (await routesOf(0)).length > 0);
}, 120_000);
afterAll(() => box.close());

test('it is on loopback, and its page may load nothing and be framed by nobody', async () => {
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const { status, headers, body } = await ask('');
  expect(status).toBe(200);
  expect(headers['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'sha256-[^']+';.*frame-ancestors 'none'/,
  );
  expect(body).not.toMatch(/https?:\/\//);
  if (process.platform !== 'linux') return;
  const port = Number(new URL(url).port).toString(16).toUpperCase().padStart(4, '0');
  expect(readFileSync('/proc/net/tcp', 'utf8')).toContain(`0100007F:${port} 00000000:0000 0A`);
});

test.each([
  ['another site', { ...JSON_TYPE, origin: 'http://example.org' }, 403],
  ['another port', { ...JSON_TYPE, origin: 'http://127.0.0.1:1' }, 403],
  ['a file', { ...JSON_TYPE, origin: 'null' }, 403],
  ['a site that hides its origin', { ...JSON_TYPE, 'sec-fetch-site': 'cross-site' }, 403],
  ['a name that was pointed here', { ...JSON_TYPE, host: 'example.org', origin: 'http://example.org' }, 403],
  ['a form', { 'content-type': 'text/plain' }, 415],
  ['a stream without end', { ...JSON_TYPE, 'transfer-encoding': 'chunked' }, 413],
])('a command from %s is refused', async (_, headers, status) => {
  expect((await ask('command', headers, '{"type":"finish"}')).status).toBe(status);
  expect(await routesOf(0)).toMatchObject([{ 0: 'b', 1: 'b' }]);
});

test('a bad command gets an error, and the network goes on', async () => {
  expect((await ask('command', JSON_TYPE, '{')).status).toBe(400);
  expect((await ask('../package.json')).status).toBe(404);
  for (const [command, error] of [
    [null, 'expected object'],
    [{ type: 'stop', node: 2 }, 'there is no such node'],
    [{ type: 'move', node: 0, to: [1e99, 0] }, 'to'],
    [{ type: 'inject', attack: 'blackhol' }, 'did you mean "blackhole"'],
    [{ type: 'setAttack', node: 0, attack: 'dropper:outsider=true' }, 'keeps its certificate'],
    [{ type: 'finish', defense: 'magic' }, 'unknown defense'],
  ])
    expect((await order(command)).error).toContain(error);
  expect(await routesOf(0)).toHaveLength(1);
});

test('a port without a view is an error', async () => {
  const ended = await box.meshward('run', 's.json', '--view-port=0').ended;
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringContaining('add --view') });
});

test('a port that is taken is an error', async () => {
  const taken = createServer();
  await once(taken.listen(0, '127.0.0.1'), 'listening');
  const ended = await box.meshward('run', 's.json', '--view', `--view-port=${taken.address().port}`).ended;
  taken.close();
  expect(ended).toMatchObject({ status: 1, stderr: expect.stringContaining('name another with --view-port') });
});

test('a node is switched off and on, and Ctrl-C ends the run with its result and report', async () => {
  await order({ type: 'stop', node: 1 });
  expect(await order({ type: 'tables', node: 1 })).toEqual({ result: [] });
  await order({ type: 'start', node: 1 });
  await until(async () => (await routesOf(1)).length > 0);
  const [stream] = await once(request(`${url}events`).end(), 'response');
  const [told, { signal, stdout }] = await Promise.all([text(stream), program.stop('SIGINT')]);
  expect(told).toMatch(/"The run is over."}\s+$/);
  expect(signal).toBe('SIGINT');
  expect(jsonLines(stdout)[0].delivered).toBeGreaterThan(0);
  expect(readFileSync(box.path('r.html'), 'utf8')).toContain('data-recording');
});
