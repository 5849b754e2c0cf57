/** Every layout that a capture may hold, and the names by which Wireshark knows their fields. */
import { DEFENSES } from '../defenses/list.ts';
import { ECHO } from '../node/echo.ts';
import { FORWARD_LAYOUTS } from '../node/forward/messages.ts';
import { IPV4 } from '../node/ip.ts';
import { RENDEZVOUS_LAYOUTS } from '../node/rendezvous-messages.ts';
import { TEST_PROTOCOL } from '../node/test-traffic.ts';
import { TRACE } from '../node/trace.ts';
import { type Layout, payload, rest } from '../wire/layout.ts';
import { CORE_LAYOUTS } from '../wire/messages.ts';

const TEST = payload(TEST_PROTOCOL, 'TEST', 'A packet of a scenario’s flow', {
  content: rest('The packet’s id (little-endian), source and destination, then filler; cut to the flow’s size'),
});

/** With those of the defenses that are registered by now. */
export const allLayouts = (): Layout[] => [
  ...new Set([
    ...CORE_LAYOUTS,
    TEST,
    IPV4,
    ECHO,
    TRACE,
    ...FORWARD_LAYOUTS,
    ...RENDEZVOUS_LAYOUTS,
    ...DEFENSES.flatMap(({ layouts = [] }) => layouts),
  ]),
];

/** The display filter for a kind, or for a field inside it: `meshward.rreq.hop_count`. */
export function filterName(...path: readonly string[]): string {
  const words = path.map((name) => name.replace(/([a-z\d])([A-Z])/g, '$1_$2').replace(/\W/g, '_'));
  return ['meshward', ...words].join('.').toLowerCase();
}
