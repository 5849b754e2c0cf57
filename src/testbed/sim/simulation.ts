/** Runs a plan in virtual time. The same plan always gives the same run. */
import { seededRandom } from '../../base/random.ts';
import type { Scheduler } from '../../base/scheduler.ts';
import type { KeySink } from '../../core/crypto/session.ts';
import type { Router, SavedState } from '../../core/router.ts';
import type { Codec } from '../../core/wire/codec.ts';
import type { Frame } from '../../core/wire/frame.ts';
import type { Part } from '../../core/wire/layout.ts';
import { TEST } from '../../runtime/layouts/payloads.ts';
import { assemble } from '../../runtime/node/assemble.ts';
import { arrivalOf, testPacket } from '../../runtime/node/test-traffic.ts';
import { Conductor, type Start } from '../conductor.ts';
import type { Result } from '../ledger/result.ts';
import type { Observer } from '../observer.ts';
import type { Medium } from '../radio/medium.ts';
import { situationOf, withAnchors } from '../scenario/anchors.ts';
import { attackOf } from '../scenario/attacker-pairs.ts';
import type { Plan, PlannedNode } from '../scenario/plan.ts';
import { Identities } from './identities.ts';

export interface SimulationOptions extends Observer {
  /** Stands between the medium and each receiver. Returns the frame that the node gets, if any. */
  intercept?(frame: Frame, receiver: number, at: number): Frame | undefined;
  readonly logKeys?: KeySink;
}

interface Running {
  readonly router: Router;
  readonly overhears: boolean;
  /** When the scheduler will next wake it. */
  wakeAt: number;
}

export class Simulation {
  readonly plan: Plan;
  readonly conductor: Conductor;
  readonly scheduler: Scheduler;
  readonly identities: Identities | undefined;
  private readonly medium: Medium;
  private readonly codec: Codec;
  /** The frame that is making its way to its hearers. */
  private latest: { frame: Frame; message: Part } | undefined;
  private readonly running: (Running | undefined)[] = [];
  private readonly saved = new Map<number, SavedState>();

  constructor(
    scenario: Plan,
    private readonly options: SimulationOptions = {},
  ) {
    this.plan = withAnchors(scenario);
    const conductor = new Conductor(this.plan, options);
    const { plan, scheduler } = conductor;
    [this.conductor, this.scheduler] = [conductor, scheduler];
    this.codec = plan.registry.codecFor(plan.defense);
    this.identities = plan.registry.needsIdentity(plan.defense) ? new Identities(plan, scheduler) : undefined;
    this.medium = conductor.mediumFor({
      overhears: (node) => this.running[node]?.overhears ?? false,
      receive: (node, sent) => {
        const frame = options.intercept ? options.intercept(sent, node, scheduler.now) : sent;
        if (frame) this.hand(node, frame);
      },
      failed: (node, frame) => this.drive(node, (router) => router.unicastFailed(frame, scheduler.now)),
    });
    conductor.begin({
      start: (node, how) => this.start(node, how),
      stop: (node) => this.stop(node),
      send: (node, packet, size) => this.drive(node, (router) => router.send(testPacket(packet, size), scheduler.now)),
    });
  }

  /** Runs to the end of the plan, or to the given time. */
  run(untilMs = this.plan.durationMs): Result {
    this.scheduler.runUntil(untilMs);
    return this.conductor.result('sim');
  }

  router(node: number): Router | undefined {
    return this.running[node]?.router;
  }

  /** Gives a node a frame, as if it had come over the air. */
  hand(node: number, frame: Frame): void {
    const running = this.running[node];
    if (!running) return;
    if (frame !== this.latest?.frame) this.latest = { frame, message: this.codec.decode(frame.bytes) };
    running.router.receive(frame, this.scheduler.now, this.latest.message);
    this.setAlarm(node, running);
  }

  private start(node: number, how: Start): void {
    const { plan, scheduler } = this;
    const planned = plan.nodes[node] as PlannedNode;
    const { address } = planned;
    const router = assemble(
      {
        registry: plan.registry,
        address,
        attack: attackOf(plan.registry, plan.nodes, node),
        defense: plan.defense,
        credentials: this.identities?.credentialsOf(node),
        logKeys: this.options.logKeys,
        situation: situationOf(plan, planned),
        aodv: plan.aodv,
        linkFeedback: plan.radio.linkFeedback,
        random: seededRandom(plan.seed, 'node', node, scheduler.now, how),
        now: scheduler.now,
        state: how === 'lost' ? how : this.saved.get(node),
      },
      {
        transmit: (frame) => this.medium.transmit(node, frame),
        deliver: (packet) => {
          if (packet.protocol === TEST.type) this.conductor.record(scheduler.now, address, arrivalOf(packet));
        },
        emit: (event) => this.conductor.record(scheduler.now, address, event),
      },
    );
    this.running[node] = { router, overhears: router.overhears, wakeAt: Infinity };
    this.drive(node, () => router.tick(scheduler.now));
  }

  private stop(node: number): void {
    const { router } = this.running[node] as Running;
    router.stop(this.scheduler.now);
    this.saved.set(node, router.save());
    this.running[node] = undefined;
    this.medium.clear(node);
  }

  private drive(node: number, input: (router: Router) => void): void {
    const running = this.running[node];
    if (!running) return;
    input(running.router);
    this.setAlarm(node, running);
  }

  /** Sees to it that a router is woken at its deadline. */
  private setAlarm(node: number, running: Running): void {
    const { deadline } = running.router;
    if (deadline >= running.wakeAt) return;
    running.wakeAt = deadline;
    this.scheduler.at(deadline, () => {
      if (this.running[node] !== running || running.wakeAt !== deadline) return;
      running.wakeAt = Infinity;
      this.drive(node, (router) => router.tick(this.scheduler.now));
    });
  }
}
