/** The built-in attacks. */
import type { Attack } from './attack.ts';
import { blackhole } from './blackhole.ts';
import { cooperative } from './cooperative.ts';
import { dropper, mute, wormhole } from './dropper.ts';
import { flood } from './flood.ts';
import { grayhole } from './grayhole.ts';
import { impostor } from './impostor.ts';
import { rushing } from './rushing.ts';
import { saboteur } from './saboteur.ts';
import { slander } from './slander.ts';
import { tamper } from './tamper.ts';

export const ATTACKS: readonly Attack[] = [
  blackhole,
  grayhole,
  cooperative,
  dropper,
  mute,
  rushing,
  wormhole,
  impostor,
  slander,
  tamper,
  flood,
  saboteur,
];
