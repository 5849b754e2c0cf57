/** Every layout that a capture may hold, and the names by which Wireshark knows their fields. */
import type { Plugin } from '../../core/plugin.ts';
import type { Layout } from '../../core/wire/layout.ts';
import { CORE_LAYOUTS } from '../../core/wire/messages.ts';
import { DEFENSES } from '../../defenses/list.ts';
import { FORWARD_LAYOUTS } from './forward.ts';
import { ECHO, IPV4, TEST, TRACE } from './payloads.ts';
import { RENDEZVOUS_LAYOUTS } from './rendezvous.ts';

export const allLayouts = (defenses: readonly Plugin[] = DEFENSES): Layout[] => [
  ...new Set([
    ...CORE_LAYOUTS,
    TEST,
    IPV4,
    ECHO,
    TRACE,
    ...FORWARD_LAYOUTS,
    ...RENDEZVOUS_LAYOUTS,
    ...defenses.flatMap(({ layouts = [] }) => layouts),
  ]),
];

/** The display filter for a kind, or for a field inside it: `meshward.rreq.hop_count`. */
export function filterName(...path: readonly string[]): string {
  const words = path.map((name) => name.replace(/([a-z\d])([A-Z])/g, '$1_$2').replace(/\W/g, '_'));
  return ['meshward', ...words].join('.').toLowerCase();
}
