/** A relay that carries a flow of 30 packets, and turns into a dropper halfway through it. */
import { expect } from 'vitest';
import { linked, withNodes } from './network.js';

export const TURNS_AT = 2.45;

/** The honest path opens only at the turn, so that no race between replies can keep the flow away from the relay. */
export const TURNCOAT = {
  ...withNodes(linked('s-m-d', 's-x-y-d'), { m: { attack: { name: 'dropper', from: TURNS_AT } } }),
  defense: 'receipts',
  duration: 15,
  aodv: { allowedHelloLoss: 100 },
  flows: [{ from: 's', to: 'd', rate: 10, start: 1, stop: 3.95 }],
  events: [
    { at: 0, cut: ['s', 'x'] },
    { at: TURNS_AT, restore: ['s', 'x'] },
  ],
};

/** What was sent after the turn can have arrived only by the honest path. */
export function expectRecovery({ sent, delivered, duplicates, attackers }) {
  expect({ sent, delivered, duplicates }).toEqual({ sent: 30, delivered: 30, duplicates: 0 });
  expect(attackers[0].dropped).toBeGreaterThan(0);
}
