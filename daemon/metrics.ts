import type { Service } from './service.ts';

export const serveMetrics: Service = async () => undefined;
