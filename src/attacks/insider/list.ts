/** The attackers' knowledge of each built-in defense, by the defense's name. */
import type { Node } from '../../core/plugin.ts';
import { aomdv } from './aomdv.ts';
import { backbone } from './backbone.ts';
import { brrp } from './brrp.ts';
import { eaodv } from './eaodv.ts';
import { ids } from './ids.ts';
import type { Insider, InsiderOf } from './insider.ts';
import { maodv } from './maodv.ts';
import { nextNode } from './next-node.ts';
import { receipts } from './receipts.ts';
import { spaodv } from './spaodv.ts';
import { srd } from './srd.ts';
import { srdThreshold } from './srd-threshold.ts';

const INSIDERS: Readonly<Record<string, InsiderOf>> = {
  aomdv,
  backbone,
  brrp,
  eaodv,
  ids,
  maodv,
  'next-node': nextNode,
  receipts,
  spaodv,
  srd,
  'srd-threshold': srdThreshold,
};

export function insiderOf(node: Node): Insider {
  return INSIDERS[node.defense]?.(node) ?? {};
}
