/** What the conductor's container and the nodes' containers say to each other, over a socket in a shared volume. */
import type { Address } from '../../base/address.ts';
import type { Steering } from '../../runtime/control/protocol.ts';
import type { Intruder } from '../live/intruder.ts';
import type { Quality } from '../scenario/plan.ts';

/** Only the conductor can write in it, and it holds nothing secret. */
export const SHARED_FOLDER = '/run/meshward';
export const CONDUCTOR_SOCKET = `${SHARED_FOLDER}/conductor.sock`;
/** A volume of the conductor's own, which outlasts its container. */
export const SETTINGS_FOLDER = '/var/lib/conductor';
/** A volume of the nodes and the capture. It is empty unless the key log is on. */
export const KEYS_FOLDER = '/run/keys';
export const NO_NEW_PRIVILEGES = ['no-new-privileges:true'];
/** A node's interface. */
export const RADIO = { name: 'radio0', subnet: '10.77.0.0/16', prefixLength: 16, broadcast: '10.77.255.255' } as const;
/** The image's entry point. */
export const PROGRAM = ['node', '/app/dist/docker/main.js'];
export const HEALTH_FILE = '/tmp/healthy';
/** So large that no frame is ever split, and then lost by the piece. */
export const MTU = 65_000;

/** A node of the scenario, by its index; an attacker from outside it; or a spare, which waits to be made one. */
export type Arrival = { readonly node: number } | Intruder | { readonly spare: true };

/** A node that the receiver hears, and how well. */
export interface IncomingLink extends Quality {
  readonly from: Address;
  readonly queue: number;
}

/** What a container is to be. */
export interface Assignment {
  readonly address: Address;
  /** It asks for no certificate. */
  readonly outsider: boolean;
  /** It is the radio of a guest, and runs no daemon. */
  readonly guest: boolean;
  readonly keylog: boolean;
  /** The node has run before in this run, so its saved state holds. */
  readonly resumes: boolean;
}

/** What a container asks of the conductor, in this order. */
export type ConductorApi = {
  vet(intruder: Intruder): void;
  /** A spare gets null if the run ends without it. */
  arrive(arrival: Arrival): Assignment | null;
  /** Takes the content of a request file, and gives that of a certificate file. */
  certify(request: string): string;
  ready(request: { hasNetem: boolean }): void;
};

/** What the conductor asks of a container. */
export type ContainerApi = Steering & {
  shape(request: { hearing: readonly IncomingLink[] }): void;
  /** The run is over, and the container may exit. */
  finish(): void;
};
