/** Prometheus metrics, if the settings ask for them. A daemon without them loads neither prom-client nor HTTP. */
import type { Service } from '../service.ts';

export const serveMetrics: Service = async ({ node, config, log, events }) => {
  if (!config.metrics) return undefined;
  const [{ registryOf }, { serveRegistry }] = await Promise.all([import('./registry.ts'), import('./server.ts')]);
  const server = await serveRegistry(registryOf(node), config.metrics, (cause) =>
    events.trouble('metrics', `cannot serve its metrics: ${cause}`),
  );
  log.info(`serves its metrics at ${server.url}`);
  return server;
};
