/** Serves GET /metrics, and nothing else. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Registry } from 'prom-client';
import { causeOf, Failure } from '../../src/base/errors.ts';
import { type Endpoint, formatEndpoint } from '../endpoint.ts';
import type { Opened } from '../service.ts';

const MAX_CONNECTIONS = 16;
const MAX_HEADER_BYTES = 8192;
/** A connection serves one request, and is cut after this time, however slowly it talks or reads. */
const CONNECTION_MS = 5000;
/** Scrapes within this time get the same text, so that a flood of them takes little from routing. */
const FRESH_MS = 250;

export async function serveRegistry(
  registry: Pick<Registry, 'metrics' | 'contentType'>,
  { host, port }: Endpoint,
  failed: (cause: string) => void,
): Promise<Opened & { url: string }> {
  let latest: { text: Promise<string>; at: number } | undefined;
  function scrape(): Promise<string> {
    const now = performance.now();
    if (!latest || latest.at <= now - FRESH_MS) latest = { text: registry.metrics(), at: now };
    return latest.text;
  }

  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, ({ method, url = '' }, response) => {
    const answer = (status: number, text: string, headers = {}) =>
      response.writeHead(status, { 'content-type': 'text/plain', connection: 'close', ...headers }).end(text);
    if (url.split('?')[0] !== '/metrics') answer(404, 'The metrics are at /metrics.\n');
    else if (method !== 'GET' && method !== 'HEAD') answer(405, 'Use GET.\n', { allow: 'GET, HEAD' });
    else
      scrape().then(
        (text) => answer(200, text, { 'content-type': registry.contentType }),
        (error) => {
          failed(causeOf(error));
          answer(500, 'The daemon’s log says what went wrong.\n');
        },
      );
  });
  server.maxConnections = MAX_CONNECTIONS;
  server.maxRequestsPerSocket = 1;
  server.on('connection', (socket) => {
    const timer = setTimeout(() => socket.destroy(), CONNECTION_MS);
    socket.once('close', () => clearTimeout(timer));
  });
  await once(server.listen(port, host), 'listening').catch((error) => {
    throw new Failure(
      `cannot serve metrics on ${formatEndpoint({ host, port })}: ${causeOf(error)}; name another endpoint with --metrics`,
    );
  });
  server.on('error', (error) => failed(causeOf(error)));
  return {
    url: `http://${formatEndpoint({ host, port: (server.address() as AddressInfo).port })}/metrics`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
