/** Checks the copies of a flood, and passes on the first and each lighter one. A request and its answer flood alike. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache, type PackedKey } from '../../base/cache.ts';
import { below } from '../../base/random.ts';
import { requestKey } from '../../core/aodv/requests.ts';
import type { Envelope } from '../../core/plugin.ts';
import type { RefusalReason } from '../../core/reasons.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import type { Rreq } from '../../core/wire/messages.ts';
import type { Named } from './certificate-cache.ts';
import type { ReceiptsContext } from './context.ts';
import { FloodAdmission } from './flood-admission.ts';
import { endsOf, Flood, type Use } from './flood-state.ts';
import type { LinkChecker } from './link-checker.ts';
import { ANSWER, SEEK, type Seek, TRAIL, type TrailHop } from './messages.ts';
import { type Path, Weights } from './path-weights.ts';
import { hopTag, trailText, withTrail } from './proofs.ts';

const MAX_FLOODS = 2048;
/** A copy waits for each unit of blame on its last hop, so that a lighter one can take its place. */
const BLAME_DELAY = { eachMs: 20, mostMs: 400 };
/** These frames are several times as long as AODV's, and need more room between them. */
const JITTER_FACTOR = 6;
/** A relay keeps its copy to itself after this many echoes, unless the flood is thorough. */
const ENOUGH_ECHOES = 2;

export class Flooding {
  private readonly floods: Cache<PackedKey, Flood>;
  private readonly admission: FloodAdmission;

  /** `arrived` gets the copies that end at this node. */
  constructor(
    private readonly context: ReceiptsContext,
    private readonly links: LinkChecker,
    private readonly arrived: (flood: Flood, hops: readonly TrailHop[]) => void,
  ) {
    const { node, certificateCache } = context;
    this.floods = new Cache(node, MAX_FLOODS, () => node.parameters.pathDiscoveryTimeMs);
    this.admission = new FloodAdmission(node, certificateCache.gate);
  }

  find(request: Pick<Rreq, 'originator' | 'id'>): Flood | undefined {
    return this.floods.get(requestKey(request));
  }

  /** Nothing is remembered of a copy until it has proved genuine, so a spoilt one suppresses none. */
  receive(envelope: Envelope<Rreq>): void {
    const known = this.find(envelope.message);
    known?.unheard?.delete(envelope.from);
    const hops = extensionOf(envelope.message, TRAIL)?.hops ?? [];
    const problem = known?.mayUse(hops.length + 1) === false ? undefined : this.consider(envelope, hops, known);
    if (problem) this.context.node.refuse(envelope, problem);
    else this.overhear(envelope, hops);
  }

  /** Even a copy of no use shows how busy the channel is, and which links there may be. */
  private overhear({ from, message }: Envelope<Rreq>, hops: readonly TrailHop[]): void {
    const { load, linkCache } = this.context;
    const flood = this.find(message);
    load.add();
    if (!flood) return;
    const heardPath = flood.ignoresTrail ? [from] : [endsOf(flood.request).start, ...hops.map(({ relay }) => relay)];
    linkCache.learn([...heardPath, this.context.node.address]);
  }

  /** A trail that names this node is taken like any other: a true loop is never lighter, and a false one must reach the source. */
  private consider(
    envelope: Envelope<Rreq>,
    hops: readonly TrailHop[],
    known: Flood | undefined,
  ): RefusalReason | undefined {
    const { node } = this.context;
    const { from, message } = envelope;
    const request = known?.request ?? message;
    const seek = extensionOf(request, SEEK);
    if (!seek) return ['unsigned', 'it is not signed'];
    const { start, end } = endsOf(request);
    const endsHere = end === node.address;
    const reach = endsHere ? node.parameters.netDiameter : Math.min(seek.ring, node.parameters.netDiameter) - 1;
    if (start === node.address || hops.length >= reach) return undefined;
    const problem = known ? undefined : this.admission.problemWith(message, seek);
    if (problem) return problem;
    const path = [start, ...hops.map(({ relay }) => relay), node.address];
    if (seek.picky && new Weights(seek).isSuspect([...path, end].slice(0, endsHere ? -1 : undefined))) return undefined;
    const use = known ? known.useFor(path) : 'lighter';
    if (!use) return undefined;
    if (from !== path.at(-2) || hops.some(({ relay }) => relay === start || relay === end))
      return ['impossibleTrail', 'its trail cannot be true'];
    const flood = this.prove(envelope, hops, seek, known, use);
    if (flood) this.take(flood, hops, path, use);
    return undefined;
  }

  /** The copy's flood, once all its signatures hold. A copy that waits for a certificate or a link's check comes again. */
  private prove(
    envelope: Envelope<Rreq>,
    hops: readonly TrailHop[],
    seek: Seek,
    known: Flood | undefined,
    use: Use,
  ): Flood | undefined {
    const { node, certificateCache } = this.context;
    const { links } = this;
    const { from, message } = envelope;
    const request = known?.request ?? message;
    const answer = extensionOf(request, ANSWER);
    const named = hops.map(({ relay, serial }): Named => [relay, serial]);
    named.push([request.originator, seek.serial]);
    if (answer) named.push([request.destination, answer.serial]);
    if (!certificateCache.cover(envelope, named, () => this.receive(envelope))) return undefined;
    if (seek.wary && !links.isConfirmed(from)) {
      if (use !== 'echo') links.confirm(from, () => this.receive(envelope));
      return undefined;
    }
    const digest = known?.digest ?? this.admission.admit(envelope, seek, answer);
    if (!digest) return undefined;
    const flood = known ?? this.open(new Flood(message, seek, answer, digest, endsOf(request).end === node.address));
    const signature = extensionOf(message, TRAIL)?.signature;
    if (signature && !certificateCache.gate.admits(envelope, from, trailText(digest, hops), signature))
      return undefined;
    return flood;
  }

  private take(flood: Flood, hops: readonly TrailHop[], path: Path, use: Use): void {
    const from = path.at(-2) as Address;
    this.links.hear(from);
    flood.unheard?.delete(from);
    flood.senders.push(from);
    if (use === 'lighter') flood.lightest = flood.weights.of(path);
    if (flood.endsHere) this.arrived(flood, hops);
    else if (use === 'lighter') this.schedule(flood, hops, flood.lightest - flood.weights.of(path.slice(0, -1)) - 1);
    else if (++flood.echoes >= ENOUGH_ECHOES) flood.cancel();
  }

  private open(flood: Flood): Flood {
    if (flood.seek.thorough) flood.unheard = new Set(this.links.allHeard());
    return this.floods.set(requestKey(flood.request), flood);
  }

  private schedule(flood: Flood, hops: readonly TrailHop[], lastBlame: number): void {
    const { node } = this.context;
    const jitterMs = JITTER_FACTOR * node.parameters.broadcastJitterMs;
    const blameDelayMs = jitterMs > 0 ? Math.min(lastBlame * BLAME_DELAY.eachMs, BLAME_DELAY.mostMs) : 0;
    flood.cancel();
    flood.next = node.after(blameDelayMs + node.random.fraction() * jitterMs, () => {
      flood.next = undefined;
      const copy = this.withOwnHop(flood, flood.ignoresTrail ? [] : hops);
      if (!copy) return;
      node.transmit(BROADCAST, copy);
      if (flood.unheard) node.after((2 + node.random.fraction()) * jitterMs, () => this.repeatByUnicast(flood, copy));
    });
  }

  /** Where a hidden node drowns every broadcast, a unicast still gets in, because the link tries it again and again. */
  private repeatByUnicast(flood: Flood, copy: Rreq): void {
    const { end } = endsOf(copy);
    const silent = [...(flood.unheard ?? [])];
    const chosen = silent.includes(end) ? end : silent[below(this.context.node.random, silent.length)];
    flood.unheard = undefined;
    if (chosen !== undefined) this.context.node.transmit(chosen, copy);
  }

  /** The copy that this node sends, having come by these hops. */
  private withOwnHop({ request, digest }: Flood, earlier: readonly TrailHop[]): Rreq | undefined {
    const { node, certificateCache } = this.context;
    const relay = node.address;
    const key = certificateCache.keyWith(request.originator);
    const own = certificateCache.certificateOf(relay);
    if (!key || !own) return undefined;
    const hops = [...earlier, { relay, serial: own.serial, tag: hopTag(key, digest, earlier, relay) }];
    return withTrail(certificateCache.credentials.keys.signing, request, digest, hops);
  }
}
