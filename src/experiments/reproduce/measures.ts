/** What the papers measure: a sweep's metrics, and their own. */
import { METRICS, type MetricReader, metric } from '../results/metrics.ts';
import { estimate } from '../results/statistics.ts';

function quotient(part: MetricReader, whole: MetricReader): MetricReader {
  return (result) => {
    const [above, below] = [part(result), whole(result)];
    return above === undefined || !below ? undefined : above / below;
  };
}

/** The sum of these names in the probes' last reading. */
function probed(...names: string[]): MetricReader {
  return ({ readings }) => {
    const total = names.reduce((sum, name) => sum + (readings?.at(-1)?.[name] ?? NaN), 0);
    return Number.isNaN(total) ? undefined : total;
  };
}

function meanProbed(name: string): MetricReader {
  return ({ readings = [] }) => estimate(readings.map((reading) => reading[name]))?.mean;
}

const routingBytes = quotient((r) => r.control.bytes + r.control.helloBytes, METRICS.delivered.of);
const secondsToBlock = quotient(METRICS.timeToBlockMs.of, () => 1000);
const lost: MetricReader = (r) => r.sent - r.delivered;
const reachable: MetricReader = (r) => r.ceiling * r.sent;
const lostOfReachable: MetricReader = (r) => Math.max(0, r.ceiling * r.sent - r.delivered);
const valid = probed('validKept', 'validDiscarded');
const invalid = probed('invalidKept', 'invalidDiscarded');

export const MEASURES = {
  ...METRICS,
  loss: metric('Loss', 'share', quotient(lost, METRICS.sent.of)),
  lossWithPath: metric('Loss beyond the packets that had no path', 'share', quotient(lostOfReachable, reachable)),
  timeToBlock: metric('Time to block', 's', secondsToBlock),
  routingBytes: metric('Routing bytes for each delivered packet, with HELLOs', 'bytes', routingBytes),
  valid: metric('Valid', 'packets', valid),
  invalid: metric('Invalid', 'packets', invalid),
  kept: metric('Kept', 'packets', probed('validKept', 'invalidKept')),
  discarded: metric('Discarded', 'packets', probed('validDiscarded', 'invalidDiscarded')),
  judged: metric('All', 'packets', probed('validKept', 'validDiscarded', 'invalidKept', 'invalidDiscarded')),
  validDiscarded: metric('Valid ones discarded', 'share', quotient(probed('validDiscarded'), valid)),
  invalidDiscarded: metric('Invalid ones discarded', 'share', quotient(probed('invalidDiscarded'), invalid)),
  coverage: metric('Coverage', 'share', probed('coverage')),
  members: metric('Nodes in the backbone', 'share', probed('members')),
  meanCoverage: metric('Coverage over the run', 'share', meanProbed('coverage')),
  meanMembers: metric('Nodes in the backbone over the run', 'share', meanProbed('members')),
  intruders: metric('Attackers that got into the backbone', 'nodes', probed('intruders')),
} as const;

export const MEASURE_NAMES = Object.keys(MEASURES) as (keyof typeof MEASURES)[];
