/** Small networks for the tests of attacks. */
import { linked, withNodes } from './network.js';

/** Ten seconds of one flow from `s` to `d`. Each node whose name starts with `m` has the attack. */
export function attacked(attack, ...paths) {
  const network = linked(...paths);
  const attackers = network.nodes.filter((name) => name.startsWith('m')).map((name) => [name, { attack }]);
  return {
    ...withNodes(network, Object.fromEntries(attackers)),
    flows: [{ from: 's', to: 'd', rate: 10 }],
    duration: 10,
  };
}

/** `m` is on the shorter path, on the longer one, or beside the only one. */
export const SHORTCUT = ['s-a-b-c-d', 's-m-d'];
export const DETOUR = ['s-a-b-d', 's-m-x-y-d'];
export const BESIDE = ['s-a-b-d', 'a-m'];
/** `m1` and `m2` are at the two ends of a long path. */
export const FAR_APART = ['s-a-b-c-e-d', 's-m1', 'm2-d'];

/** What each attacker attracted and dropped. */
export const hauls = ({ attackers }) => attackers.map(({ attracted, dropped }) => [attracted, dropped]);
