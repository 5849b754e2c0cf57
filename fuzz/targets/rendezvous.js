/**
 * A peer behind a NAT knocks, is challenged and proves itself. The input is laid over the three messages by exclusive or.
 * Only a proof that is unchanged may be admitted.
 */
import assert from 'node:assert';
import { Callee } from '../../daemon/link/nat/callee.ts';
import { Caller } from '../../daemon/link/nat/caller.ts';
import { Peers } from '../../daemon/link/peers.ts';
import { Codec } from '../../src/core/wire/codec.ts';
import { KNOCK, KNOCK_CHALLENGE, KNOCK_PROOF, RENDEZVOUS_LAYOUTS } from '../../src/runtime/layouts/rendezvous.ts';
import { Identities } from '../../src/testbed/sim/identities.ts';
import { linked, planOf } from '../../test/support/network.js';

const [codec, clock, plan] = [new Codec(RENDEZVOUS_LAYOUTS), { now: 0 }, planOf(linked('a-b'))];
const identities = new Identities(plan, clock);
const [a, b] = plan.nodes.map(({ address }) => address);
const ENDPOINT = { host: '192.0.2.1', port: 654 };

export const seeds = () => [Buffer.alloc(320)];

export function run(mask) {
  let [used, isChanged] = [0, false];
  function cross(message, layout) {
    const sent = message && Buffer.from(codec.encode(message));
    if (!sent) return undefined;
    const bytes = sent.subarray(0, Math.max(0, mask.length - used)).map((byte) => byte ^ mask[used++]);
    const arrived = codec.decode(bytes);
    isChanged = !sent.equals(bytes);
    return layout.is(arrived) ? arrived : undefined;
  }

  const caller = new Caller(a, identities.credentialsOf(0));
  const callee = new Callee(b, identities.credentialsOf(1), new Peers(), clock, { moved() {}, refused() {} });
  callee.list(new Set([a]));
  const knock = cross(caller.knock(b), KNOCK);
  const challenge = knock && cross(callee.challenge(knock, ENDPOINT), KNOCK_CHALLENGE);
  const proof = challenge && cross(caller.answer(b, challenge), KNOCK_PROOF);
  if (!proof || !callee.admit(proof, ENDPOINT)) return false;
  assert(!isChanged, 'a changed proof was admitted');
  assert(!callee.admit(proof, ENDPOINT), 'a proof served twice');
  return true;
}
