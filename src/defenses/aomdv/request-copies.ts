/** AODV discards the later copies of a request. Here each may add a way back, and the destination answers it. */
import { reverseLifetimeMs } from '../../core/aodv/requests.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import type { Rreq } from '../../core/wire/messages.ts';
import { MultipleReplies } from '../multiple-replies.ts';
import { HOP1 } from './messages.ts';
import type { Paths } from './paths.ts';

const MOST = { requests: 8192, answers: 16 };

/** One search over the whole network, as a ring that just reaches the destination finds only the shortest paths. */
export const WHOLE_NETWORK = { ttlStart: 255, ttlIncrement: 255, localRepair: false } as const;

export class RequestCopies {
  private readonly replies: MultipleReplies;

  constructor(
    private readonly node: Node,
    private readonly paths: Paths,
  ) {
    this.replies = new MultipleReplies(node, MOST);
  }

  /** Returns the first copy, with its `hop1`, for AODV to answer or relay. */
  receive({ from, message: request }: Envelope<Rreq>): Rreq | undefined {
    const { node, paths } = this;
    const { originator, originatorSequence: sequence } = request;
    if (originator === node.address) return undefined;
    const hop1 = from === originator ? node.address : (extensionOf(request, HOP1)?.hop1 ?? from);
    const hops = request.hopCount + 1;
    const lifetimeMs = reverseLifetimeMs(node.parameters, hops);
    paths.learn({ destination: originator, nextHop: from, hops, sequence, lifetimeMs }, hop1);

    if (!this.replies.receive(request, from)) return undefined;
    const hopCount = Math.max(hops, paths.advertise(originator, sequence) ?? hops) - 1;
    return extend<Rreq>({ ...request, hopCount }, HOP1.of({ hop1 }));
  }
}
