/** The daemon's own nodes, with all that `meshward ctl` asks of them, on links in memory and under a fake clock. */
import { onTestFinished, vi } from 'vitest';
import { control } from '../../daemon/control/control.ts';
import { LiveNode } from '../../daemon/node.ts';
import { BROADCAST } from '../../src/base/address.ts';
import { monotonicMs } from '../../src/runtime/real-time.ts';
import { situationOf, withAnchors } from '../../src/testbed/scenario/anchors.ts';
import { Identities } from '../../src/testbed/sim/identities.ts';
import { linked, planOf, withNodes } from './network.js';

export const LINK_DELAY_MS = 2;

export class LiveMesh {
  /** What `control` gives, by name. */
  nodes = {};
  /** Set it to lose frames: it gets the names of both ends, and the frame. */
  loses = () => false;

  /** `paths` are as for `linked`, and `attacks` is by name. */
  constructor(paths, defense, attacks = {}) {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const layout = withNodes(
      linked(...paths),
      Object.fromEntries(Object.entries(attacks).map(([name, attack]) => [name, { attack }])),
    );
    const plan = withAnchors(planOf({ ...layout, defense, aodv: { hello: 'always' } }));
    const identities = new Identities(plan, { now: 0 });
    const originMs = monotonicMs();
    for (const [index, planned] of plan.nodes.entries()) {
      const { name, address, attack } = planned;
      const near = layout.links
        .filter((ends) => ends.includes(name))
        .map(([one, other]) => (one === name ? other : one));
      const link = {
        port: 0,
        feedback: false,
        send: (frame) => setTimeout(() => this.carry(name, near, frame), LINK_DELAY_MS),
      };
      const setup = {
        registry: plan.registry,
        aodv: plan.aodv,
        defense: plan.defense,
        attack,
        situation: situationOf(plan, planned),
        credentials: identities.credentialsOf(index),
        linkFeedback: false,
        originMs,
        now: 0,
        stateLost: false,
      };
      this.nodes[name] = control(new LiveNode(address, setup, link, undefined, () => {}));
    }
  }

  carry(from, near, frame) {
    for (const name of near) {
      const { node } = this.nodes[name];
      if ([BROADCAST, node.address].includes(frame.to) && !this.loses(from, name, frame)) node.receive(frame);
    }
  }

  addressOf(name) {
    return this.nodes[name].node.address;
  }

  nameOf(address) {
    return Object.keys(this.nodes).find((name) => this.addressOf(name) === address);
  }

  pass(ms) {
    return vi.advanceTimersByTimeAsync(ms);
  }

  /** Lets time pass until the promise settles. */
  async outcome(promise) {
    let isSettled = false;
    const settled = promise.finally(() => {
      isSettled = true;
    });
    while (!isSettled) await this.pass(50);
    return settled;
  }

  trace(from, to, timeoutMs = 5000) {
    return this.outcome(this.nodes[from].tracer.trace(this.addressOf(to), timeoutMs));
  }
}
