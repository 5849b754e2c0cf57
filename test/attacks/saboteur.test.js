import { describe, expect, test } from 'vitest';
import { TRICK_NAMES } from '../../src/attacks/saboteur.ts';
import { attacked, BESIDE, DETOUR, FAR_APART, SHORTCUT } from '../support/attacks.js';
import { Network, simulate } from '../support/network.js';

/** The honest way shares its first and last relay with the attacker's, so one search does not find both. */
const BYPASS = ['s-a-m-b-d', 'a-x-y-z-b'];

/** Five seconds of traffic, and time for all of it to arrive. */
function underReceipts(attack, paths) {
  const flows = [{ from: 's', to: 'd', rate: 6, stop: 6 }];
  const network = new Network({ ...attacked(attack, ...paths), defense: 'receipts', flows, duration: 15 });
  const result = network.run();
  const misdeeds = network.eventsOf('misdeed').map(({ step }) => step);
  const refusals = network.eventsOf('refused').map(({ reason }) => reason);
  const pathsOf = (step) =>
    network
      .eventsOf('note', 's')
      .filter((note) => note.step === step)
      .map(({ path }) => path.map((address) => network.nameOf(address)).join('-'));
  return { network, result, misdeeds, refusals, pathsOf };
}

function expectAllDelivered({ result }) {
  expect(result).toMatchObject({ sent: 30, delivered: 30, duplicates: 0, malformed: 0 });
  expect(result.dropped.altered).toBeUndefined();
}

describe('receipts delivers everything once, unaltered', () => {
  const needsBypass = ['pad', 'replay', 'hide', 'usurp'];

  test.each(TRICK_NAMES)('past a saboteur that plays %s', (trick) => {
    const run = underReceipts({ name: 'saboteur', trick }, needsBypass.includes(trick) ? BYPASS : SHORTCUT);
    expect(run.misdeeds).toContain(trick);
    expectAllDelivered(run);
  });

  test.each([
    ['blackhole', BESIDE, /signature is wrong/],
    ['grayhole', SHORTCUT, /signature is wrong/],
    ['cooperative', ['s-a-b-d', 'a-m1-m2'], /signature is wrong/],
    ['slander', [...BESIDE, 'b-m'], /seal is broken/],
    ['tamper', SHORTCUT, /tag is wrong/],
    ['flood:rate=10', BESIDE, /sends too many/],
    ['dropper:outsider=true', SHORTCUT, /is foreign/],
    ['rushing:outsider=true', SHORTCUT, /is foreign/],
  ])('past %s, whose frames fail only for want of a key or a quota', (attack, paths, reason) => {
    const run = underReceipts(attack, paths);
    expect(run.refusals).toContainEqual(expect.stringMatching(reason));
    expect(run.refusals).not.toContainEqual(expect.stringMatching(/not signed|not sealed|cannot be true/));
    expectAllDelivered(run);
  });

  test.each([
    ['dropper', SHORTCUT, 's-m-d'],
    ['mute:from=2', SHORTCUT, 's-m-d'],
    ['wormhole', FAR_APART, 's-m1-m2-d'],
    ['rushing', DETOUR, 's-m-d'],
    ['impostor', BYPASS, 's-a-m-d'],
  ])('past %s, which wins the first path', (attack, paths, won) => {
    const run = underReceipts(attack, paths);
    expect(run.pathsOf('lane')[0]).toBe(won);
    expect(run.result.attackers[0].dropped).toBeGreaterThan(0);
    expectAllDelivered(run);
  });
});

test.each([
  ['lie', 'blame', 'm-b'],
  ['frame', 'blame', 'a-m'],
  ['silence', 'blame', 'a-m'],
  ['excuse', 'break', 'm-d'],
])('the trick %s brings a %s on the link %s', (trick, step, link) => {
  expect(underReceipts({ name: 'saboteur', trick }, BYPASS).pathsOf(step)[0]).toBe(link);
});

test('saboteurs that are given no trick draw different ones', () => {
  const pairs = [1, 2, 3, 4, 5];
  const network = new Network({
    ...attacked('saboteur', ...pairs.map((at) => `s${at}-m${at}-d${at}`)),
    defense: 'receipts',
    flows: pairs.map((at) => ({ from: `s${at}`, to: `d${at}`, rate: 6, stop: 4 })),
    duration: 5,
  });
  network.run();
  const misdeeds = network.eventsOf('misdeed').map(({ step }) => step);
  expect(new Set(misdeeds.filter((step) => TRICK_NAMES.includes(step))).size).toBeGreaterThan(1);
});

test.each(['none', 'srd'])('under %s, a saboteur takes and drops the whole flow', (defense) => {
  expect(simulate({ ...attacked('saboteur', ...DETOUR), defense })).toMatchObject({ delivered: 0, ceiling: 1 });
});
