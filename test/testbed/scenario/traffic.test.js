import { expect, test } from 'vitest';
import { Simulation } from '../../../src/testbed/sim/simulation.ts';
import { planFromFiles, sample } from '../../support/imports.js';

const cbr = sample('cbr.tcl');
const withTraffic = (t, traffic = 't') =>
  planFromFiles({ 's.yaml': `generate: { name: chain, nodes: 3 }\nduration: 20\ntraffic: ${traffic}`, t });

test('a cbrgen source sends at its interval from its start, and no more than maxpkts_', () => {
  const plan = withTraffic(cbr);
  expect(plan.flows).toMatchObject([{ from: 0, to: 2, perSecond: 4, size: 256, startMs: 2500 }]);
  expect(new Simulation(plan).run()).toMatchObject({ sent: 10, delivered: 10 });
});

test('rate_ is in bits a second, and a source can stop and start again', () => {
  const text = cbr.replace('interval_ 0.25', 'rate_ 4.096kb').replace('maxpkts_ 10', 'maxpkts_ 1000');
  expect(withTraffic(`${text}$ns_ at 9 "$cbr_(0) start"\n$ns_ at 5 "$cbr_(0) stop"`).flows).toMatchObject([
    { perSecond: 2, startMs: 2500, stopMs: 5000 },
    { startMs: 9000, stopMs: 19_000 },
  ]);
});

test('a TCP source is left out, with a note', () => {
  const { flows, notes } = withTraffic(`${cbr}set ftp [new Application/FTP]\n$ns_ at 1 "$ftp start"`);
  expect(flows).toHaveLength(1);
  expect(notes).toEqual([expect.stringMatching(/t:14: only constant-rate/)]);
});

test('a list of flows takes its rate, size and end from the scenario', () => {
  expect(withTraffic(sample('flows.txt'), '{ file: t, rate: 2, size: 64, stop: 15 }').flows).toEqual([
    { from: 0, to: 2, perSecond: 2, size: 64, startMs: 1500, stopMs: 15_000 },
    { from: 1, to: 0, perSecond: 2, size: 64, startMs: 3250, stopMs: 15_000 },
  ]);
});

test('a flow to a node that the network lacks is refused at its line', () => {
  expect(() => withTraffic(cbr.replace('node_(2)', 'node_(7)'))).toThrow(/t:6: unknown node "7"/);
});
