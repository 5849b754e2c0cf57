/** One node's router, for a program that brings its own link and clock. */
import { type Address, formatAddress } from '../base/address.ts';
import { BadInput } from '../base/errors.ts';
import { address, listOf, object, optional, text, truth } from '../base/input/schema.ts';
import { check, labelled } from '../base/input/source.ts';
import { seededRandom, systemRandom } from '../base/random.ts';
import { aodvOptions } from '../core/aodv/parameters.ts';
import type { RouterEvent } from '../core/events.ts';
import type { Frame } from '../core/wire/frame.ts';
import type { Data } from '../core/wire/messages.ts';
import type { Sequence } from '../core/wire/sequence.ts';
import { Keyring } from '../runtime/authority/keyring.ts';
import { assemble } from '../runtime/node/assemble.ts';
import { attackChoice, type Choice, defenseChoice, NO_DEFENSE } from '../runtime/node/choices.ts';
import { MAX_ANCHORS } from '../runtime/node/situation.ts';
import { libraryRegistry as registry } from '../runtime/plugins/library-registry.ts';
import { seed } from '../testbed/scenario/schema.ts';

export interface RouterOptions {
  /** Such as `10.77.0.1`. */
  readonly address: string;
  /** As the flags take them: `NAME:option=value`. */
  readonly defense?: string;
  readonly attack?: string;
  /** As under a scenario's `aodv`. */
  readonly aodv?: Readonly<Record<string, string | number | boolean>>;
  /** Whether you will call `unicastFailed`. If not, HELLOs and RREP-ACKs find broken links. */
  readonly linkFeedback?: boolean;
  /** A file from `meshward ca issue`, for a defense that needs one. */
  readonly identity?: string;
  /** The addresses of the trusted nodes, for a defense that needs them. */
  readonly anchors?: readonly string[];
  /** Makes all its randomness repeatable, its keys and nonces too: for tests alone. */
  readonly seed?: number;
}

/** None of these may call back into the router. */
export interface RouterOutput {
  transmit(frame: Frame): void;
  deliver?(packet: Data): void;
  emit?(event: RouterEvent): void;
}

export interface Route {
  readonly destination: Address;
  readonly nextHop: Address;
  readonly hops: number;
  readonly sequence: Sequence | undefined;
}

/** Times are milliseconds since the router was created. */
export interface Router {
  readonly address: Address;
  /** When `tick` is next needed, or Infinity. Any call may change it. */
  readonly deadline: number;
  tick(nowMs: number): void;
  /** `id` names the packet in events, and is not 0. */
  send(packet: Pick<Data, 'destination' | 'protocol' | 'id' | 'payload'>, nowMs: number): void;
  receive(frame: Frame, nowMs: number): void;
  /** The link could not deliver this frame to its neighbour. */
  unicastFailed(frame: Frame, nowMs: number): void;
  /** The valid routes. */
  routes(nowMs: number): Route[];
}

const schema = object({
  address,
  ...optional({
    defense: defenseChoice(registry),
    attack: attackChoice(registry),
    aodv: aodvOptions,
    linkFeedback: truth,
    identity: text,
    anchors: listOf(address, MAX_ANCHORS),
    seed,
  }),
});

function credentialsOf(own: Address, defense: Choice, identity: string | undefined): Keyring | undefined {
  if (!registry.needsIdentity(defense)) return undefined;
  if (identity === undefined)
    throw new BadInput(`the defense ${defense.name} needs an \`identity\`: a file from \`meshward ca issue\``);
  const keyring = new Keyring(identity);
  if (keyring.address !== own)
    throw new BadInput(
      `${identity} is the identity of ${formatAddress(keyring.address)}, not of ${formatAddress(own)}`,
    );
  if (!registry.defense(defense).carriesCertificates) keyring.requireDirectory();
  return keyring;
}

export function createRouter(options: RouterOptions, output: RouterOutput): Router {
  const given = check(labelled('createRouter', options), schema);
  const { address, defense = NO_DEFENSE, attack, aodv = {}, linkFeedback = false, identity, anchors, seed } = given;
  if (registry.defense(defense).anchors && !anchors?.length)
    throw new BadInput(`the defense ${defense.name} needs \`anchors\`: the addresses of the trusted nodes`);
  const router = assemble(
    {
      registry,
      address,
      defense,
      attack,
      aodv,
      linkFeedback,
      credentials: credentialsOf(address, defense, identity),
      situation: { anchors },
      random: seed === undefined ? systemRandom : seededRandom(seed, address),
      now: 0,
    },
    {
      transmit: (frame) => output.transmit(frame),
      deliver: (packet) => output.deliver?.(packet),
      emit: (event) => output.emit?.(event),
    },
  );
  return {
    address,
    get deadline() {
      return router.deadline;
    },
    tick: (nowMs) => router.tick(nowMs),
    send: (packet, nowMs) => router.send(packet, nowMs),
    receive: (frame, nowMs) => router.receive(frame, nowMs),
    unicastFailed: (frame, nowMs) => router.unicastFailed(frame, nowMs),
    routes: (nowMs) =>
      router
        .routes(nowMs)
        .filter(({ valid }) => valid)
        .map(({ destination, nextHop, hops, sequence }) => ({ destination, nextHop, hops, sequence })),
  };
}
