/** The table of results that `run` and `sim` print. */
import { formatTable, percent } from '../../base/formatting.ts';
import { formatChoice } from '../../runtime/node/choices.ts';
import type { Result } from '../../testbed/ledger/result.ts';

const COLUMNS = ['sent', 'delivered', 'ratio', 'ceiling', 'delay', 'hops', 'control', 'not delivered'];

function losses({ dropped, inFlight }: Result): string {
  const counts = Object.entries({ ...dropped, 'in flight': inFlight }).filter(([, count]) => count > 0);
  return counts.map(([reason, count]) => `${reason} ${count}`).join(', ') || '-';
}

export function resultTable(results: readonly Result[], labels?: readonly string[]): string {
  const header = [labels ? 'run' : 'defense', ...COLUMNS];
  const rows = results.map((result, index) => [
    labels?.[index] ?? formatChoice({ name: result.defense, options: result.defenseOptions }),
    String(result.sent),
    String(result.delivered),
    result.sent > 0 ? percent(result.deliveryRatio) : '-',
    result.sent > 0 ? percent(result.ceiling) : '-',
    result.delivered > 0 ? `${result.delayMs.mean.toFixed(1)} ms` : '-',
    result.delivered > 0 ? result.meanHops.toFixed(1) : '-',
    String(result.control.packets),
    losses(result),
  ]);
  return formatTable([header, ...rows], [0, header.length - 1]);
}
