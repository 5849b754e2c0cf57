/** The parameters of RFC 3561, section 10, and the choices that the RFC leaves open. */
import { z } from 'zod';
import { duration, positive } from '../../base/input/quantities.ts';
import { choice, object, optional, truth, whole } from '../../base/input/schema.ts';

const hops = whole(1, 255);
const time = positive(duration);

/** As users write them, under `aodv`. Times come out as milliseconds. */
export const aodvOptions = object(
  optional({
    activeRouteTimeout: time,
    allowedHelloLoss: whole(1, 100),
    blacklistTimeout: time,
    deletePeriod: time,
    helloInterval: time,
    localAddTtl: whole(0, 255),
    maxRepairTtl: whole(0, 255),
    myRouteTimeout: time,
    netDiameter: hops,
    netTraversalTime: time,
    nextHopWait: time,
    nodeTraversalTime: time,
    pathDiscoveryTime: time,
    rerrRatelimit: whole(1, 10_000),
    rreqRatelimit: whole(1, 10_000),
    rreqRetries: whole(0, 16),
    timeoutBuffer: whole(0, 255),
    ttlIncrement: hops,
    ttlStart: hops,
    ttlThreshold: hops,

    hello: z.union([truth, choice(['always'])], { error: 'expected true, false or always' }),
    replyAck: truth,
    localRepair: z.union([truth, choice(['nearer'])], { error: 'expected true, false or nearer' }),
    gratuitous: truth,
    destinationOnly: truth,
    sequenceComparison: choice(['signed', 'unsigned']),
    broadcastJitter: duration,
    queueLimit: whole(1, 65_536),
    queueTimeout: time,
  }),
);

export type AodvOptions = z.output<typeof aodvOptions>;

/** `linkFeedback` is whether the link reports a failed unicast. If not, HELLOs and RREP-ACKs do its job. */
export function resolveParameters(given: AodvOptions, linkFeedback: boolean) {
  const activeRouteTimeoutMs = given.activeRouteTimeout ?? 3000;
  const helloIntervalMs = given.helloInterval ?? DEFAULT_HELLO_INTERVAL_MS;
  const netDiameter = given.netDiameter ?? 35;
  const nodeTraversalTimeMs = given.nodeTraversalTime ?? 40;
  const netTraversalTimeMs = given.netTraversalTime ?? 2 * nodeTraversalTimeMs * netDiameter;
  const rreqRetries = given.rreqRetries ?? 2;
  return {
    activeRouteTimeoutMs,
    allowedHelloLoss: given.allowedHelloLoss ?? 2,
    blacklistTimeoutMs: given.blacklistTimeout ?? Math.max(1, rreqRetries) * netTraversalTimeMs,
    deletePeriodMs: given.deletePeriod ?? 5 * Math.max(activeRouteTimeoutMs, helloIntervalMs),
    helloIntervalMs,
    localAddTtl: given.localAddTtl ?? 2,
    maxRepairTtl: given.maxRepairTtl ?? 0.3 * netDiameter,
    myRouteTimeoutMs: given.myRouteTimeout ?? 2 * activeRouteTimeoutMs,
    netDiameter,
    netTraversalTimeMs,
    nextHopWaitMs: given.nextHopWait ?? nodeTraversalTimeMs + 10,
    nodeTraversalTimeMs,
    pathDiscoveryTimeMs: given.pathDiscoveryTime ?? 2 * netTraversalTimeMs,
    rerrRatelimit: given.rerrRatelimit ?? 10,
    rreqRatelimit: given.rreqRatelimit ?? 10,
    rreqRetries,
    timeoutBuffer: given.timeoutBuffer ?? 2,
    ttlIncrement: given.ttlIncrement ?? 2,
    ttlStart: given.ttlStart ?? 1,
    ttlThreshold: given.ttlThreshold ?? 7,

    linkFeedback,
    hello: given.hello ?? !linkFeedback,
    replyAck: given.replyAck ?? !linkFeedback,
    localRepair: given.localRepair ?? 'nearer',
    gratuitous: given.gratuitous ?? true,
    destinationOnly: given.destinationOnly ?? false,
    sequenceComparison: given.sequenceComparison ?? 'signed',
    broadcastJitterMs: given.broadcastJitter ?? 10,
    queueLimit: given.queueLimit ?? 256,
    queueTimeoutMs: given.queueTimeout ?? 30_000,
  } as const;
}

export type Parameters = ReturnType<typeof resolveParameters>;

export const DEFAULT_HELLO_INTERVAL_MS = 1000;
