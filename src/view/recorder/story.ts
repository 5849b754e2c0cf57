/** Tells a run in plain words, and spares the reader repeats. */
import { formatAddress } from '../../base/address.ts';
import { Throttle } from '../../base/throttle.ts';
import type { DropReason } from '../../core/events.ts';
import { describe, type NodeEvent, withNames } from '../../runtime/node/events.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import { addressOf, indexOf } from '../../testbed/scenario/plan.ts';
import type { LinkState, NodeState, StoryLine, Tone } from '../protocol.ts';

const LINES = { quietMs: 10_000, perSecond: 2, burst: 12 };

const LOSSES: Record<Exclude<DropReason, 'attacker'>, string> = {
  link: 'the next hop does not get them',
  noRoute: 'it has no route',
  queueFull: 'too many wait for a route',
  queueTimeout: 'they waited too long for a route',
  hopLimit: 'they have passed too many relays',
  congestion: 'its radio is overloaded',
  nodeDown: 'it is switched off',
  refused: 'its defense refuses them',
  altered: 'they arrive changed',
  host: 'the machine is overloaded',
};

const LIST = new Intl.ListFormat('en-GB');

function wordsFor(event: NodeEvent): string {
  if (event.type === 'searching')
    return `${event.repair ? 'tries to repair the route' : 'asks everyone for a way'} to ${formatAddress(event.destination)}`;
  if (event.type === 'accused') return `accuses ${formatAddress(event.suspect)}`;
  if (!('step' in event) || event.destination === undefined) return describe(event);
  const [words, destination] = [describe({ ...event, destination: undefined }), formatAddress(event.destination)];
  return words.endsWith(destination) ? words : `${words} (destination: ${destination})`;
}

/** The text, with names in place of the addresses. */
export function named(conductor: Conductor, text: string): string {
  return withNames(text, (address) => conductor.nameOf(indexOf(address)) || 'an unused address');
}

export class Story {
  /** For each flow, the topic of its latest route. */
  private readonly routes: string[] = [];
  /** One for each tone, so that many lines of one hide no other. */
  private readonly throttles = new Map<Tone, Throttle>();

  /** `thinning` slows everything down by that factor, for a long replay. */
  constructor(
    private readonly conductor: Conductor,
    private readonly thinning: number,
    private readonly emit: (line: StoryLine) => void,
  ) {
    if (conductor.plan.flows.length === 0)
      emit({ type: 'story', text: 'Nobody sends: the scenario has no flows.', tone: 'plain' });
  }

  nodeChanged({ name, state, attack }: NodeState, before: NodeState | undefined): void {
    const say = (text: string, tone: Tone) => this.emit({ type: 'story', text: `${name} ${text}.`, tone });
    const isOpening = !before && this.conductor.scheduler.now === 0;
    if (state !== 'up') {
      if (before?.state === 'up') say(state === 'gone' ? 'is removed' : 'is switched off', 'plain');
    } else if (attack)
      say(`${before?.state === 'up' || isOpening ? 'attacks' : 'joins, and attacks'} as ${attack}`, 'attack');
    else if (before?.state === 'up') say('is honest again', 'plain');
    else if (!isOpening) this.tell(`up ${name}`, 'plain', () => `${name} comes up.`);
  }

  linkChanged({ a, b, state }: { a: number; b: number; state: LinkState }, before: LinkState | undefined): void {
    const say = (text: string, tone: Tone) => this.emit({ type: 'story', text, tone });
    const ends = () => `between ${this.nameOf(a)} and ${this.nameOf(b)}`;
    if (state === 'cut') say(`The link ${ends()} is cut.`, 'trouble');
    else if (state === 'tunnel') say(`A private tunnel opens ${ends()}.`, 'attack');
    else if (before === 'cut' && state !== 'none') say(`The link ${ends()} is mended.`, 'plain');
  }

  moved(node: number): void {
    this.tell(`moved ${node}`, 'plain', () => `${this.nameOf(node)} is moved by hand.`);
  }

  rerouted(flow: number, path: readonly number[]): void {
    const topic = `route ${path}`;
    // A return to an earlier path is news.
    if (this.routes[flow] !== topic) this.throttles.get('arrival')?.recent.delete(topic);
    this.routes[flow] = topic;
    const [source, ...relays] = path.map((node) => this.nameOf(node));
    const destination = relays.pop();
    const way = relays.length > 0 ? `by way of ${LIST.format(relays)}` : 'directly';
    this.tell(topic, 'arrival', () => `Packets from ${source} reach ${destination} ${way}.`);
  }

  /** Of one packet, at that node. */
  lost(node: number, { packet, reason }: Extract<NodeEvent, { type: 'dropped' }>): void {
    const { conductor } = this;
    const packets = () => `packets from ${conductor.nameAt(packet.source)} to ${conductor.nameAt(packet.destination)}`;
    // A loss may repeat itself all along a path. Only an attacker is told of by name each time.
    const topic = `${reason} ${reason === 'attacker' && node} ${packet.source} ${packet.destination}`;
    if (reason === 'attacker') this.tell(topic, 'attack', () => `${this.nameOf(node)} swallows ${packets()}.`);
    else this.tell(topic, 'trouble', () => `${this.nameOf(node)} loses ${packets()}: ${LOSSES[reason]}.`);
  }

  /** In the event's own words. Events of one topic at one node count as repeats. */
  happened(node: number, event: NodeEvent, topic: string, tone: Tone): void {
    this.tell(`${topic} ${node}`, tone, () => `${this.nameOf(node)} ${named(this.conductor, wordsFor(event))}.`);
  }

  private tell(topic: string, tone: Tone, text: () => string): void {
    const throttle = this.throttles.get(tone) ?? new Throttle(this.conductor.scheduler, LINES, this.thinning);
    this.throttles.set(tone, throttle);
    if (throttle.allows(topic)) this.emit({ type: 'story', text: text(), tone });
  }

  private nameOf(node: number): string {
    return this.conductor.nameAt(addressOf(node));
  }
}
