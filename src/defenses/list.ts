/** The built-in defenses. */
import { object } from '../base/input/schema.ts';
import type { Plugin } from '../core/plugin.ts';
import { aomdv } from './aomdv/aomdv.ts';
import { backbone } from './backbone/backbone.ts';
import { brrp } from './brrp/brrp.ts';
import { eaodv } from './eaodv/eaodv.ts';
import { ids } from './ids/ids.ts';
import { maodv } from './maodv/maodv.ts';
import { nextNode } from './next-node/next-node.ts';
import { receipts } from './receipts/receipts.ts';
import { spaodv } from './spaodv/spaodv.ts';
import { srd } from './srd/srd.ts';
import { srdThreshold } from './srd/threshold.ts';

const none: Plugin = { name: 'none', summary: 'Plain AODV.', options: object({}), create: () => ({}) };

export const DEFENSES: readonly Plugin[] = [
  none,
  aomdv,
  brrp,
  spaodv,
  eaodv,
  maodv,
  nextNode,
  srd,
  srdThreshold,
  ids,
  backbone,
  receipts,
];
