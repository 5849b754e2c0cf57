/** The probes that an experiment can name. */
import { backbone } from './backbone.ts';
import { checks } from './checks.ts';

export const PROBES = { checks, backbone } as const;

export type ProbeName = keyof typeof PROBES;
export const PROBE_NAMES = Object.keys(PROBES) as ProbeName[];
