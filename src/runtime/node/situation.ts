/** What a host tells a node about itself: where it is, how full its battery is, and whom the operator trusts. */
import type { Address } from '../../base/address.ts';
import { latestAt, positionOn, type Track } from '../../base/track.ts';
import type { Surroundings } from '../../core/node-view.ts';

/** Every node is given the whole list of anchors. */
export const MAX_ANCHORS = 1000;

/** What is left of a battery from that time on. */
export type Charge = readonly [atMs: number, level: number];

/** Plain data, so that it can be handed to another process. A plug-in sees only the present of it. */
export interface Situation {
  readonly track?: Track;
  readonly battery?: readonly Charge[];
  readonly anchors?: readonly Address[];
  /** It runs the defense, and takes no part in routing. */
  readonly bystander?: boolean;
}

export function surroundingsOf({ track, battery = [], anchors = [] }: Situation = {}): Surroundings {
  return {
    anchors,
    positionAt: (atMs) => track && positionOn(track, atMs),
    batteryAt: (atMs) => battery[latestAt(battery, atMs)]?.[1] ?? 1,
  };
}
