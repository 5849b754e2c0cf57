/**
 * A whole router, under each defense. An input is a node's life: a choice of defense and node, and then each frame that
 * it hears and each packet that it sends. The seeds are lives from a simulation. The router gets the keys and the
 * randomness that it had there, so its sessions come about again.
 */
import assert from 'node:assert';
import { seededRandom } from '../../src/base/random.ts';
import { isMalformed } from '../../src/core/wire/codec.ts';
import { DEFENSES } from '../../src/defenses/list.ts';
import { assemble } from '../../src/runtime/node/assemble.ts';
import { describe } from '../../src/runtime/node/events.ts';
import { testPacket } from '../../src/runtime/node/test-traffic.ts';
import { situationOf } from '../../src/testbed/scenario/anchors.ts';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { linked, planOf, withNodes } from '../../test/support/network.js';
import { BUILT_IN } from '../../test/support/registry.js';
import { specimens } from '../../test/support/specimens.js';

const SCENARIO = {
  ...withNodes(linked('a-b-c-d', 'a-m-c'), { m: { attack: { name: 'blackhole', from: 2.5 } } }),
  duration: 6,
  flows: [
    { from: 'a', to: 'd', rate: 3, size: 16, start: 1 },
    { from: 'd', to: 'b', rate: 1, size: 16, start: 2 },
  ],
  events: [
    { at: 3, cut: ['b', 'c'] },
    { at: 4, restore: ['b', 'c'] },
  ],
};
const NODES = [0, 1, 3];

/** Between steps. Unlike a length, it survives a change in the size of a frame. */
const MARK = '\xfe\xed\xfa\xce';
const [HEAR, FAIL, SEND] = [0, 1, 2];
const HEAD_BYTES = 11;
const AFTERMATH_MS = 20_000;
const MAX_TICKS = 100_000;

function step(action, delayMs, { from, to, bytes }) {
  const head = Buffer.alloc(HEAD_BYTES, action);
  head.writeUInt16BE(delayMs, 1);
  head.writeUInt32BE(from, 3);
  head.writeUInt32BE(to, 7);
  return Buffer.concat([Buffer.from(MARK, 'latin1'), head, bytes]);
}

const recordings = [];

function record(defense) {
  const lives = SCENARIO.nodes.map(() => ({ at: 0, steps: [] }));
  const simulation = new Simulation(planOf({ ...SCENARIO, defense: DEFENSES[defense].name }));
  simulation.run(0);
  for (const node of NODES) {
    const [router, life] = [simulation.router(node), lives[node]];
    for (const [action, method] of ['receive', 'unicastFailed', 'send'].entries()) {
      const original = router[method].bind(router);
      router[method] = (given, now, ...more) => {
        const frame = action === SEND ? { from: given.id, to: given.destination, bytes: Buffer.alloc(0) } : given;
        life.steps.push(step(action, Math.ceil(now) - life.at, frame));
        life.at = Math.ceil(now);
        original(given, now, ...more);
      };
    }
  }
  simulation.run();
  return { simulation, lives };
}

function recording(defense) {
  recordings[defense] ??= record(defense);
  return recordings[defense];
}

export function seeds() {
  return DEFENSES.flatMap((_, defense) => {
    const { simulation, lives } = recording(defense);
    const [{ address: from }, { address: to }] = simulation.plan.nodes;
    const madeUp = specimens(BUILT_IN.codecFor(simulation.plan.defense).layouts, 2);
    return [
      ...NODES.map((node, at) => Buffer.concat([Buffer.of(defense, at, 1), ...lives[node].steps])),
      Buffer.concat([Buffer.of(defense, 1, 1), ...madeUp.map(({ bytes }) => step(HEAR, 20, { from, to, bytes }))]),
    ];
  });
}

/** With `credulous`, every signature holds, as if its key's owner had made the changes. */
function routerFor({ plan, identities }, node, credulous, output) {
  const own = identities?.credentialsOf(node);
  const setup = {
    registry: plan.registry,
    address: plan.nodes[node].address,
    defense: plan.defense,
    credentials: own && credulous ? { ...own, verify: () => true, originProblem: () => undefined } : own,
    situation: situationOf(plan, plan.nodes[node]),
    aodv: plan.aodv,
    linkFeedback: plan.radio.linkFeedback,
    random: seededRandom(plan.seed, 'node', node, 0, 'first'),
    now: 0,
  };
  return assemble(setup, output);
}

/** Returns what the router sent and delivered. */
export function live(input) {
  const [defense = 0, choice = 0, credulous = 0] = input;
  const { simulation } = recording(defense % DEFENSES.length);
  const [node, codec] = [NODES[choice % NODES.length], BUILT_IN.codecFor(simulation.plan.defense)];
  const [sent, delivered] = [[], []];
  const router = routerFor(simulation, node, credulous % 2, {
    transmit(frame) {
      assert(!isMalformed(codec.decode(frame.bytes)), 'the router sent a malformed frame');
      sent.push(frame);
    },
    deliver: (packet) => delivered.push(packet),
    emit: (event) => describe(event),
  });
  let now = 0;
  function wait(delayMs) {
    now += delayMs;
    for (let ticks = 0; router.deadline <= now; ticks++) {
      assert(ticks < MAX_TICKS, 'the router’s timers never rest');
      router.tick(router.deadline);
    }
  }

  router.tick(0);
  for (const text of input.toString('latin1').split(MARK).slice(1)) {
    const bytes = Buffer.from(text, 'latin1');
    if (bytes.length < HEAD_BYTES) continue;
    const [from, to] = [bytes.readUInt32BE(3), bytes.readUInt32BE(7)];
    wait(bytes.readUInt16BE(1));
    if (bytes[0] === SEND)
      router.send(testPacket({ source: simulation.plan.nodes[node].address, destination: to, id: from }, 16), now);
    else if (bytes[0] !== FAIL) router.receive({ from, to, bytes: bytes.subarray(HEAD_BYTES) }, now);
    else {
      // A link can only fail what it was given.
      const frame = sent.findLast((candidate) => candidate.to === to);
      if (frame) router.unicastFailed(frame, now);
    }
  }
  wait(AFTERMATH_MS);
  router.routes(now);
  router.distrusts(now);
  router.stop(now);
  return { sent, delivered };
}

export const run = (input) => live(input).sent.length > 0;
