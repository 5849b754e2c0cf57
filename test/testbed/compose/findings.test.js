import { expect, test } from 'vitest';
import { DEFENSES } from '../../../src/defenses/list.ts';
import { Findings } from '../../../src/testbed/compose/findings.ts';
import { linked, Network, withNodes } from '../../support/network.js';

/** The log of a flow from a to d, with this attack beside a. */
function logOf(defense, attack) {
  const scenario = withNodes(linked('a-b-c-h-d', 'a-e-f-g-d', 'a-m'), { m: { attack } });
  const network = new Network({ ...scenario, defense, duration: 40, flows: [{ from: 'a', to: 'd', start: 10 }] });
  const findings = new Findings(network.simulation.scheduler, (address) => network.nameOf(address) ?? 'nobody');
  const lines = [];
  network.onEvent = (event) => event.node !== 'm' && lines.push(findings.lineFor(network.addressOf(event.node), event));
  network.run();
  return lines.filter(Boolean);
}

// AOMDV only keeps spare routes: it neither refuses nor finds.
const JUDGES = DEFENSES.map(({ name }) => name).filter((name) => !['none', 'aomdv'].includes(name));

/** The threshold lets the usual number pass. */
const LOUDER = { 'srd-threshold': 'blackhole:sequence=max' };

test.for(JUDGES)('%s names a black hole in the log', (defense) => {
  expect(logOf(defense, LOUDER[defense] ?? 'blackhole').join('\n')).toMatch(/ m\b/);
});

test('plain AODV’s own refusals are not in the log', () => {
  expect(logOf('none', 'blackhole')).toEqual([]);
});

test('a flood of refusals takes few lines, and hides no finding', () => {
  const findings = new Findings({ now: 0 }, String);
  const refusal = (from) => ({
    type: 'refused',
    from,
    kind: 'RREP',
    code: 'unsigned',
    reason: 'it is not signed',
    byPlugin: true,
  });
  const lines = Array.from({ length: 1000 }, (_, from) => findings.lineFor(1, refusal(from >> 1)));
  expect(lines.filter(Boolean)).toHaveLength(10);
  expect(findings.lineFor(1, { type: 'note', step: 'blame', text: 'blames 0.0.0.2', finding: true })).toBe(
    '1 blames 2',
  );
});
