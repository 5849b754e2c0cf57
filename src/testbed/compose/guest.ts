/**
 * A guest is a container of the user's own, on the radio. It has nothing of ours in it, and is trusted with nothing.
 * Three small containers of ours stand around it:
 *
 *   radio     is on Docker's bridge, talks to the conductor, and decides what the guest hears and how it is heard
 *   sandbox   owns the network, PID and IPC namespaces that the guest joins, and has no network of its own
 *   setup     makes the veth pair between those two, hands over an insider's identity, and exits
 *
 * The guest must never get NET_ADMIN: with that, a veth pair is a way into the namespace at its other end.
 */
import { type Address, formatAddress } from '../../base/address.ts';
import { AODV_PORT } from '../../core/wire/messages.ts';
import type { Guest } from '../../runtime/node/choices.ts';
import { NO_NEW_PRIVILEGES, RADIO } from './protocol.ts';

/** In the radio's container, and then in the guest's: /dev/shm comes with the IPC namespace. */
export const GUEST_FOLDER = '/dev/shm/meshward';
export const GUEST_IDENTITY = 'node.id';

/** Under the keys of a Compose service. `meshward inject` turns them into the flags of `docker run`. */
export interface ContainerSpec {
  readonly network_mode: string;
  readonly ipc: string;
  readonly pid?: string;
  readonly entrypoint?: string;
  readonly user?: string;
  readonly cap_drop?: readonly string[];
  readonly cap_add?: readonly string[];
  readonly security_opt: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
}

const OURS = { cap_drop: ['ALL'], security_opt: NO_NEW_PRIVILEGES };

export const SANDBOX: ContainerSpec = { ...OURS, entrypoint: 'guest-sandbox', network_mode: 'none', ipc: 'shareable' };

/** `sandbox` and `radio` are as Docker names a container to share with: `service:NAME` or `container:ID`. */
export function setupSpec(sandbox: string, radio: string): ContainerSpec {
  return {
    ...OURS,
    entrypoint: 'guest-setup',
    cap_add: ['NET_ADMIN'],
    network_mode: sandbox,
    ipc: sandbox,
    pid: radio,
  };
}

export function guestSpec(sandbox: string, address: Address, { insider }: Guest): ContainerSpec {
  return {
    network_mode: sandbox,
    ipc: sandbox,
    pid: sandbox,
    // Only root gets a container's capabilities, and raw sockets need one.
    user: '0',
    cap_add: ['NET_RAW'],
    security_opt: NO_NEW_PRIVILEGES,
    environment: {
      MESHWARD_ADDRESS: formatAddress(address),
      MESHWARD_INTERFACE: RADIO.name,
      MESHWARD_BROADCAST: RADIO.broadcast,
      MESHWARD_PORT: String(AODV_PORT),
      ...(insider && { MESHWARD_IDENTITY: `${GUEST_FOLDER}/${GUEST_IDENTITY}` }),
    },
  };
}
