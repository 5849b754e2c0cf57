/** Serves the live page, streams the events to it, and takes its commands and nobody else's. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { BadInput, causeOf, codeOf, Failure } from '../base/errors.ts';
import { VIEW_PORT } from '../testbed/live/network.ts';
import { livePage } from './markup.ts';
import type { Subscribers } from './subscribers.ts';

const MAX_CONNECTIONS = 64;
const MAX_COMMAND_BYTES = 4096;
const REQUEST_MS = 10_000;
/** Under any other name, a site has pointed its own at this machine. The port is free, for tunnels and containers. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

export interface ViewBackend {
  readonly title: string;
  readonly subscribers: Subscribers;
  /** A page has opened. */
  visited(): void;
  obey(command: unknown): Promise<unknown>;
}

export interface ListenAddress {
  readonly host: string;
  /** Without one: the usual port, or any if that is taken. */
  readonly port?: number;
}

export async function serve(
  site: ViewBackend,
  { host, port }: ListenAddress,
): Promise<{ port: number; close(): Promise<void> }> {
  const { page, policy } = livePage(site.title);
  const timeouts = { requestTimeout: REQUEST_MS, headersTimeout: REQUEST_MS };
  const server = createServer(timeouts, (request, response) => {
    response
      .setHeader('content-security-policy', policy)
      .setHeader('x-content-type-options', 'nosniff')
      .setHeader('cache-control', 'no-store');
    const route = `${request.method} ${request.url?.split('?')[0]}`;
    if (!OWN_HOST.test(request.headers.host ?? ''))
      answer(response, 403, { error: 'open this page as 127.0.0.1 or localhost' });
    else if (route === 'GET /') response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(page);
    else if (isForeign(request)) answer(response, 403, { error: 'only the page itself may ask' });
    else if (route === 'POST /command') void command(site, request, response);
    else if (route === 'GET /events') {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write('retry: 1000\n\n');
      site.subscribers.join(response);
      site.visited();
    } else answer(response, 404, { error: 'there is no such page' });
  });
  server.maxConnections = MAX_CONNECTIONS;
  const listen = (wanted: number) => once(server.listen(wanted, host), 'listening');
  await listen(port ?? VIEW_PORT)
    .catch((error) => (port === undefined && codeOf(error) === 'EADDRINUSE' ? listen(0) : Promise.reject(error)))
    .catch((error) => {
      const cause = causeOf(error);
      throw new Failure(`cannot serve the view on port ${port ?? VIEW_PORT}: ${cause}; name another with --view-port`);
    });
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      site.subscribers.dismiss();
      server.close();
      // The pages' last words leave in this turn of the event loop.
      await setImmediate();
      server.closeAllConnections();
    },
  };
}

/** A browser says where a request comes from, and a page cannot make it lie. Another port is another site. */
function isForeign({ headers }: IncomingMessage): boolean {
  const { origin = `http://${headers.host}`, 'sec-fetch-site': site = 'none' } = headers;
  return origin !== `http://${headers.host}` || !['same-origin', 'none'].includes(String(site));
}

async function command(site: ViewBackend, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { 'content-type': type = '', 'content-length': length } = request.headers;
  // No form can send this type, and a script of another site would have to ask first.
  if (type.split(';')[0] !== 'application/json')
    return answer(response, 415, { error: 'a command is application/json' });
  if (!(Number(length) <= MAX_COMMAND_BYTES))
    return answer(response, 413, { error: `a command states its length, of at most ${MAX_COMMAND_BYTES} bytes` });
  try {
    answer(response, 200, { result: await site.obey(JSON.parse(await text(request))) });
  } catch (error) {
    answer(response, error instanceof BadInput || error instanceof SyntaxError ? 400 : 409, { error: causeOf(error) });
  }
}

function answer(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}
