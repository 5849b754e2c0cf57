/** Shows what attacks and defenses do: a few words in the picture, and a line in the story. */
import type { Address } from '../../base/address.ts';
import { Throttle } from '../../base/throttle.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import { indexOf } from '../../testbed/scenario/plan.ts';
import type { Effect, Fact, Tone } from '../protocol.ts';
import type { Story } from './story.ts';

const MARKS = { quietMs: 2000, perSecond: 5, burst: 30 };

/** For the steps of notes and misdeeds. Any other is shown by its own name, and an empty one not at all. */
const LABELS = new Map([
  ['forge', 'forged reply'],
  ['forgeError', 'forged error'],
  ['forgeAck', 'forged acknowledgement'],
  ['forgeReport', 'forged report'],
  ['swallow', 'swallows'],
  ['alter', 'alters a packet'],
  ['replay', 'replays a packet'],
  ['flood', 'floods'],
  ['rush', 'rushes ahead'],
  ['shorten', 'claims a short cut'],
  ['accuse', 'slanders'],
  ['ignore', 'forwards nothing'],
  ['handOver', 'hands over'],
  ['outbid', 'outbids'],
  ['impersonate', 'impersonates'],
  ['check', 'checks the path'],
  ['verified', 'path confirmed'],
  ['unconfirmed', 'path not confirmed'],
  ['audit', 'audits the path'],
  ['blame', 'blamed link'],
  ['break', 'broken link'],
  ['hopKept', ''],
  ['hopDiscarded', 'hop fails its test'],
  ['suspect', 'suspects'],
  ['employ', 'recruits'],
  ['session', 'session key'],
  ['lane', ''],
  ['good', ''],
  ['bad', ''],
]);
const KINDS = new Map([
  ['route', 'the route'],
  ['RREP', 'the reply'],
  ['RREQ', 'the request'],
  ['DATA', 'the packet'],
]);
/** These notes judge the link that is their path. */
const VERDICTS = ['blame', 'break'];

export class Annotations {
  private readonly throttle: Throttle;
  /** For each blocked node, who blocks it. */
  private readonly blockers = new Map<number, Set<number>>();

  constructor(
    private readonly conductor: Conductor,
    thinning: number,
    private readonly story: Story,
    private readonly emit: (viewEvent: Fact | Effect) => void,
  ) {
    this.throttle = new Throttle(conductor.scheduler, MARKS, thinning);
  }

  record(node: number, event: NodeEvent): void {
    const tell = (topic: unknown, tone: Tone) => this.story.happened(node, event, `${event.type} ${topic}`, tone);
    // Bait has a new address each time.
    const destination = 'destination' in event && event.destination && this.known([event.destination]);
    switch (event.type) {
      case 'searching':
      case 'unreachable':
        tell(destination, event.type === 'searching' ? 'plain' : 'trouble');
        break;
      case 'misdeed':
        this.mark({ node, label: labelOf(event.step), tone: 'attack' });
        tell(`${event.step} ${destination}`, 'attack');
        break;
      case 'note': {
        const [label, path] = [labelOf(event.step), event.path && this.known(event.path)];
        this.mark({ node: path && VERDICTS.includes(event.step) ? undefined : node, path, label, tone: 'defense' });
        if (label) tell(`${event.step} ${destination} ${path}`, 'defense');
        break;
      }
      case 'refused':
        // Honest nodes' messages are refused all the time, as copies or as stale, and so are a blocked node's.
        if (!this.conductor.topology.nodes[indexOf(event.from)]?.attack) break;
        if (this.conductor.plan.defense.name === 'none' || event.code === 'stale') break;
        if (this.blockers.get(indexOf(event.from))?.has(node)) break;
        this.mark({ node, label: `refuses ${KINDS.get(event.kind) ?? event.kind}`, tone: 'defense' });
        tell(`${event.from} ${event.kind}`, 'defense');
        break;
      case 'role':
        this.emit({ type: 'role', node, role: event.role });
        tell(event.role, 'defense');
        break;
      case 'accused':
        if (indexOf(event.by) !== node || !this.known([event.suspect])) break;
        this.mark({ node: indexOf(event.suspect), label: 'accused', tone: 'defense' });
        tell(event.suspect, 'defense');
        break;
      case 'blocked':
        if (this.block(node, event.suspect) === 1) tell(event.suspect, 'defense');
    }
  }

  /** Returns how many block it now. */
  private block(by: number, suspect: Address): number {
    const [node] = this.known([suspect]) ?? [];
    if (node === undefined) return 0;
    const blockers = (this.blockers.get(node) ?? new Set<number>()).add(by);
    this.blockers.set(node, blockers);
    this.emit({ type: 'blocked', node, by: blockers.size });
    return blockers.size;
  }

  private mark(mark: Omit<Extract<Effect, { type: 'mark' }>, 'type'>): void {
    const topic = `${mark.node ?? mark.path} ${mark.label}`;
    if (mark.label && this.throttle.allows(topic)) this.emit({ type: 'mark', ...mark });
  }

  /** Nothing if an attacker has made one of them up. */
  private known(addresses: readonly Address[]): number[] | undefined {
    const nodes = addresses.map(indexOf);
    return nodes.every((node) => this.conductor.topology.nodes[node]) ? nodes : undefined;
  }
}

function labelOf(step: string): string {
  return LABELS.get(step) ?? step.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}
