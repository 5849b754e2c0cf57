/** What the papers measure: a sweep's metrics, and their own. */

import type { Result } from '../../testbed/ledger/result.ts';
import { METRICS, type Metric } from '../results/metrics.ts';
import { estimate } from '../results/statistics.ts';

type Read = Metric['of'];

function measure(label: string, unit: Metric['unit'], of: Read): Metric {
  return { label, unit, of };
}

function quotient(part: Read, whole: Read): Read {
  return (result) => {
    const [above, below] = [part(result), whole(result)];
    return above === undefined || !below ? undefined : above / below;
  };
}

/** The sum of these names in the probes' last reading. */
function probed(...names: string[]): Read {
  return ({ readings }: Result) => {
    const total = names.reduce((sum, name) => sum + (readings?.at(-1)?.[name] ?? NaN), 0);
    return Number.isNaN(total) ? undefined : total;
  };
}

function meanProbed(name: string): Read {
  return ({ readings = [] }) => estimate(readings.flatMap((reading) => reading[name] ?? []))?.mean;
}

const routingBytes = quotient(
  (r) => r.control.bytes + r.control.helloBytes,
  (r) => r.delivered,
);
const sent: Read = (r) => r.sent;
const lost: Read = (r) => r.sent - r.delivered;
const reachable: Read = (r) => r.ceiling * r.sent;
const lostOfReachable: Read = (r) => Math.max(0, r.ceiling * r.sent - r.delivered);
const valid = probed('validKept', 'validDiscarded');
const invalid = probed('invalidKept', 'invalidDiscarded');

export const MEASURES = {
  ...METRICS,
  loss: measure('Loss', 'share', quotient(lost, sent)),
  lossWithPath: measure('Loss beyond the packets that had no path', 'share', quotient(lostOfReachable, reachable)),
  timeToBlock: measure(
    'Time to block',
    's',
    quotient(METRICS.timeToBlockMs.of, () => 1000),
  ),
  routingBytes: measure('Routing bytes for each delivered packet, with HELLOs', 'bytes', routingBytes),
  valid: measure('Valid', 'packets', valid),
  invalid: measure('Invalid', 'packets', invalid),
  kept: measure('Kept', 'packets', probed('validKept', 'invalidKept')),
  discarded: measure('Discarded', 'packets', probed('validDiscarded', 'invalidDiscarded')),
  judged: measure('All', 'packets', probed('validKept', 'validDiscarded', 'invalidKept', 'invalidDiscarded')),
  validDiscarded: measure('Valid ones discarded', 'share', quotient(probed('validDiscarded'), valid)),
  invalidDiscarded: measure('Invalid ones discarded', 'share', quotient(probed('invalidDiscarded'), invalid)),
  coverage: measure('Coverage', 'share', probed('coverage')),
  members: measure('Nodes in the backbone', 'share', probed('members')),
  meanCoverage: measure('Coverage over the run', 'share', meanProbed('coverage')),
  meanMembers: measure('Nodes in the backbone over the run', 'share', meanProbed('members')),
  intruders: measure('Attackers that got into the backbone', 'nodes', probed('intruders')),
} as const;

export type MeasureName = keyof typeof MEASURES;
export const MEASURE_NAMES = Object.keys(MEASURES) as MeasureName[];
