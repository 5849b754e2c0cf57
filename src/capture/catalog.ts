/** Every layout that a capture may hold, and the names by which Wireshark knows their fields. */
import { DEFENSES } from '../defenses/list.ts';
import { FORWARD_LAYOUTS } from '../node/layouts/forward.ts';
import { ECHO, IPV4, TEST, TRACE } from '../node/layouts/payloads.ts';
import { RENDEZVOUS_LAYOUTS } from '../node/layouts/rendezvous.ts';
import type { Layout } from '../wire/layout.ts';
import { CORE_LAYOUTS } from '../wire/messages.ts';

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
