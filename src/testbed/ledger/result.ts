import type { DropReason } from '../../core/events.ts';

/** What a run gives, whichever host ran it. docs/results.md defines each figure. */
export interface Result {
  readonly version: 1;
  readonly backend: 'sim' | 'run' | 'compose';
  readonly defense: string;
  readonly seed: number;
  readonly sent: number;
  readonly delivered: number;
  readonly inFlight: number;
  readonly dropped: { attacker: number; link: number } & Partial<Record<DropReason, number>>;
  readonly deliveryRatio: number;
  readonly ceiling: number;
  readonly throughputBps: number;
  readonly delayMs: Summary;
  readonly control: { packets: number; bytes: number; hellos: number; helloBytes: number };
  readonly bytesOnAir: number;
  readonly blocked: readonly { node: string; at: number; attacker: boolean }[];
  readonly flows: readonly { from: string; to: string; sent: number; delivered: number }[];
  readonly defenseOptions: Readonly<Record<string, unknown>>;
  readonly meanHops: number;
  readonly routeFormationMs: Summary;
  readonly duplicates: number;
  readonly malformed: number;
  readonly attackers: readonly { node: string; attack: string; attracted: number; dropped: number }[];
  readonly detection: {
    readonly truePositives: number;
    readonly falsePositives: number;
    readonly truePositiveRate: number;
    readonly falsePositiveRate: number;
    readonly timeToBlockMs: Summary & { readonly count: number };
  };
  /** What a sweep's probes read, at even steps up to the end. */
  readonly readings?: readonly Reading[];
}

export interface Reading {
  /** In seconds. */
  readonly at: number;
  readonly [name: string]: number | undefined;
}

/** All zero where nothing was measured. */
export interface Summary {
  readonly mean: number;
  readonly p50: number;
  readonly p95: number;
}

export function round(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}

export function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}
