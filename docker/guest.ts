/**
 * The radio of a guest: a container of the user's own. Its `radio0` is in another network namespace, where it may do
 * as it likes. All that limits it is on this side of the veth pair. src/testbed/compose/guest.ts shows the whole.
 */
import { copyFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Address, formatAddress } from '../src/base/address.ts';
import { Failure } from '../src/base/errors.ts';
import { AODV_PORT } from '../src/core/wire/messages.ts';
import { DIRECTORY_FILE } from '../src/runtime/authority/directory-file.ts';
import { GUEST_FOLDER, GUEST_IDENTITY } from '../src/testbed/compose/guest.ts';
import { MTU, RADIO, SHARED_FOLDER } from '../src/testbed/compose/protocol.ts';
import { ip } from './commands.ts';
import { BROADCAST_MAC, macOf } from './mac.ts';
import { ContainerRadio, hasInterface } from './radio.ts';

const POLL_MS = 100;
const SETUP_PATIENCE_MS = 120_000;
/** A routing table in which every address of the mesh is this container's own. */
const ARP_TABLE = 77;

/** Leaves what guest-setup.sh needs, and waits until that has made the veth pair. */
export async function guestRadio(
  address: Address,
  identity: string | undefined,
  signal: AbortSignal,
): Promise<ContainerRadio> {
  handOver(address, identity);
  for (let waitedMs = 0; !hasInterface('antenna'); waitedMs += POLL_MS) {
    if (waitedMs > SETUP_PATIENCE_MS)
      throw new Failure(
        'the guest’s containers have not come; if the scenario has changed, make the Compose file again',
      );
    await sleep(POLL_MS, undefined, { signal });
  }
  const { subnet } = RADIO;
  const isMeshFrame = `ether type ip udp dport ${AODV_PORT} ip daddr { ${subnet}, 255.255.255.255 }`;
  const radio = new ContainerRadio('bridge', (deafness) => [
    'chain transmit {',
    'type filter hook prerouting priority -300',
    'iifname != "antenna" accept',
    'ether type arp accept',
    `${isMeshFrame} ether saddr set ${macOf(address)} ether daddr set ${BROADCAST_MAC} accept`,
    'drop',
    '}',
    'chain hear {',
    'type filter hook forward priority 0; policy drop',
    'ether type != ip drop',
    'iifname "antenna" accept',
    ...deafness,
    `${isMeshFrame} accept`,
    '}',
    'chain only_arp {',
    'type filter hook input priority 0; policy drop',
    'iifname "antenna" ether type arp accept',
    '}',
  ]);
  // This side answers each ARP request at once, so that the guest needs no special way to send.
  ip([
    `route add ${subnet} dev ether`,
    `route add local ${subnet} dev lo table ${ARP_TABLE}`,
    `rule add iif ether table ${ARP_TABLE}`,
  ]);
  return radio;
}

/** The veth pair goes with the guest's network namespace, which goes when the guest has exited. */
export async function guestExit(signal: AbortSignal): Promise<void> {
  while (hasInterface('antenna')) await sleep(POLL_MS, undefined, { signal, ref: false });
}

/** The folder appears whole, or not at all. */
function handOver(address: Address, identity: string | undefined): void {
  const { name, prefixLength } = RADIO;
  const draft = `${GUEST_FOLDER}.part`;
  mkdirSync(draft);
  const commands = [
    `link add ${name} address ${macOf(address)} mtu ${MTU} up type veth peer name antenna mtu ${MTU} netns 1`,
    `address add ${formatAddress(address)}/${prefixLength} broadcast + dev ${name}`,
    `route add default dev ${name}`,
  ];
  writeFileSync(join(draft, 'ip.batch'), `${commands.join('\n')}\n`);
  writeFileSync(join(draft, 'address'), formatAddress(address));
  if (identity) {
    copyFileSync(identity, join(draft, GUEST_IDENTITY));
    copyFileSync(join(SHARED_FOLDER, DIRECTORY_FILE), join(draft, DIRECTORY_FILE));
  }
  renameSync(draft, GUEST_FOLDER);
}
