/** Makes the Compose file for a plan. */
import { Document, isMap, isScalar, visit } from 'yaml';
import { type Address, formatAddress } from '../../base/address.ts';
import { BadInput } from '../../base/errors.ts';
import type { Guest } from '../../runtime/node/choices.ts';
import { VIEW_PORT } from '../live/network.ts';
import type { Plan, PlannedNode } from '../scenario/plan.ts';
import { guestSpec, SANDBOX, setupSpec } from './guest.ts';
import {
  HEALTH_FILE,
  KEYS_FOLDER,
  MTU,
  NO_NEW_PRIVILEGES,
  PROGRAM,
  SETTINGS_FOLDER,
  SHARED_FOLDER,
} from './protocol.ts';
import { SPARES } from './spares.ts';

/** Each takes about 60 MB, and is brought every frame of all the others. */
const MAX_CONTAINERS = 200;
const IMAGE = 'meshward:local';
const inMemory = () => ({ driver_opts: { type: 'tmpfs', device: 'tmpfs' } });
const OWN_SERVICES = ['conductor', 'attacker', 'spare', 'capture'];

type Mounts = readonly { readonly source: string; readonly target: string }[];

export interface ComposeSetup {
  /** The package's folder, from which the image is built. */
  readonly context: string;
  /** The scenario's path inside the conductor's container, and the flags that override it. */
  readonly words: readonly string[];
  /** The user's files, and where the conductor finds them. */
  readonly mounts: Mounts;
  /** The files to load, by their paths inside a container. The conductor and every node need them. */
  readonly plugins: { readonly paths: readonly string[]; readonly mounts: Mounts };
}

/** Compose would read a `$` in users' text as a variable. */
const literal = (text: string): string => text.replaceAll('$', () => '$$');
const variable = (name: string, fallback = ''): string => `\${${name}:-${fallback}}`;

const SETTINGS = Object.fromEntries(
  ['DEFENSE', 'DURATION', 'KEYLOG', 'VIEW_PORT'].map((name) => [name, variable(name)]),
);
/** Whatever has this label is made anew when the conductor is. */
const RUN_LABEL = { 'meshward.run': Object.values(SETTINGS).join(' ') };

const binds = (mounts: Mounts) =>
  mounts.map(({ source, target }) => ({
    type: 'bind',
    source: literal(source),
    target: literal(target),
    read_only: true,
  }));

/** A node's own name where Docker allows it, and else one made from its place in the list. */
function serviceNames({ nodes }: Plan): string[] {
  const fits = (name: string) => /^[a-z0-9]([a-z0-9_-]{0,30}[a-z0-9])?$/.test(name) && !/[_-]{2}|^node-\d+$/.test(name);
  return nodes.map(({ name }, index) => (fits(name) && !OWN_SERVICES.includes(name) ? name : `node-${index + 1}`));
}

/** A node is reached by its service's name, and by its own if that can be a host's. Docker's DNS would give its bridge's address. */
function hostsOf({ nodes }: Plan, services: readonly string[]): string[] {
  const taken = new Set(services);
  return nodes.flatMap(({ name, address }, index) => {
    const isFree = /^[a-z][a-z0-9-]*$/i.test(name) && !taken.has(name.toLowerCase());
    taken.add(name.toLowerCase());
    return [services[index], ...(isFree ? [name] : [])]
      .filter((host) => host !== 'localhost')
      .map((host) => `${host}:${formatAddress(address)}`);
  });
}

/** A guest, and all the containers around it but its radio. A dot keeps their names apart from any node's. */
function guestServices(name: string, address: Address, guest: Guest): [string, object][] {
  const [radio, sandbox, setup] = [`${name}.radio`, `${name}.sandbox`, `${name}.setup`];
  const ours = { image: IMAGE, pull_policy: 'never', labels: RUN_LABEL };
  const { image, command } = guest;
  return [
    [sandbox, { ...ours, ...SANDBOX }],
    [setup, { ...ours, ...setupSpec(`service:${sandbox}`, `service:${radio}`) }],
    [
      name,
      {
        image,
        command: typeof command === 'string' ? literal(command) : command?.map(literal),
        labels: RUN_LABEL,
        ...guestSpec(`service:${sandbox}`, address, guest),
        depends_on: { [setup]: { condition: 'service_completed_successfully' } },
      },
    ],
  ];
}

export function composeFile(plan: Plan, { context, words, mounts, plugins }: ComposeSetup): string {
  if (plan.nodes.length > MAX_CONTAINERS) {
    throw new BadInput(
      `${plan.nodes.length} nodes need too many containers; the limit is ${MAX_CONTAINERS}. Use \`meshward sim\`.`,
    );
  }
  const names = serviceNames(plan);
  const document = new Document({}, { version: '1.1', aliasDuplicateObjects: false });
  const base = document.createNode({
    image: IMAGE,
    pull_policy: 'never',
    init: true,
    cap_drop: ['ALL'],
    healthcheck: {
      test: ['CMD-SHELL', `find ${HEALTH_FILE} -mmin -0.2 | grep -q .`],
      interval: '4s',
      start_period: '5m',
    },
  });
  const inherit = (from: typeof base, name: string, own: object) => {
    const map = document.createNode(own);
    if (isMap(map)) map.items.unshift(document.createPair('<<', document.createAlias(from, name)));
    return map;
  };
  // Not in the command, which `meshward inject` replaces.
  const loading = plugins.paths.length > 0 && {
    entrypoint: [...PROGRAM, ...plugins.paths.map((path) => `--plugin=${literal(path)}`)],
  };
  const node = inherit(base, 'base', {
    ...loading,
    cap_add: ['NET_ADMIN'],
    devices: ['/dev/net/tun'],
    // A container inherits the machine's setting, and a strict one does not go with a TUN device.
    sysctls: ['net.ipv4.conf.all.rp_filter=2'],
    security_opt: NO_NEW_PRIVILEGES,
    networks: ['radio'],
    extra_hosts: hostsOf(plan, names),
    volumes: [`shared:${SHARED_FOLDER}:ro`, `keys:${KEYS_FOLDER}`, ...binds(plugins.mounts)],
  });

  const services = new Map<string, unknown>();
  services.set(
    'conductor',
    inherit(base, 'base', {
      build: {
        context: literal(context),
        dockerfile: 'docker/Dockerfile',
        args: { NODE_IMAGE: variable('NODE_IMAGE', 'node:24-slim') },
      },
      ...loading,
      command: ['conductor', ...words.map(literal)],
      environment: SETTINGS,
      security_opt: NO_NEW_PRIVILEGES,
      networks: ['view'],
      ports: [`127.0.0.1:${variable('VIEW_PORT', String(VIEW_PORT))}:${VIEW_PORT}`],
      // Compose hands an anonymous volume on to a container's successor, until `down`.
      volumes: [`shared:${SHARED_FOLDER}`, ...binds([...mounts, ...plugins.mounts]), SETTINGS_FOLDER],
    }),
  );
  for (const [index, name] of names.entries()) {
    const { address, attack } = plan.nodes[index] as PlannedNode;
    const command = { command: ['node', String(index)] };
    if (!attack?.guest) services.set(name, inherit(node, 'node', command));
    else {
      services.set(`${name}.radio`, inherit(node, 'node', { ...command, labels: RUN_LABEL }));
      for (const service of guestServices(name, address, attack.guest)) services.set(...service);
    }
  }
  services.set('spare', inherit(node, 'node', { command: ['spare'], deploy: { replicas: SPARES } }));
  services.set(
    'attacker',
    inherit(node, 'node', {
      profiles: ['attack'],
      command: ['attacker'],
      environment: { ATTACK: variable('ATTACK', 'blackhole'), NEAR: variable('NEAR') },
    }),
  );
  services.set(
    'capture',
    inherit(base, 'base', {
      profiles: ['capture'],
      init: false,
      entrypoint: ['capture'],
      command: ['/captures/meshward.pcap'],
      cap_add: ['NET_RAW'],
      networks: ['radio'],
      volumes: ['./captures:/captures', `keys:${KEYS_FOLDER}:ro`],
      healthcheck: {
        test: ['CMD-SHELL', 'grep -qv ^sk /proc/net/packet'],
        interval: '4s',
      },
    }),
  );

  document.contents = document.createNode({
    name: 'meshward',
    'x-base': base,
    'x-node': node,
    services: Object.fromEntries(services),
    networks: {
      radio: {
        driver_opts: { 'com.docker.network.driver.mtu': String(MTU) },
        ipam: { config: [{ subnet: variable('SUBNET', '10.78.0.0/23') }] },
      },
      view: {},
    },
    volumes: { shared: inMemory(), keys: inMemory() },
  });
  document.commentBefore = ' Made by `meshward compose`. docs/docker.md explains it.';
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
    // YAML parsers disagree on what these mean in plain text.
    Scalar(key, scalar) {
      if (key !== 'key' && typeof scalar.value === 'string' && /[^\w./-]/.test(scalar.value))
        scalar.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ lineWidth: 0, directives: false, flowCollectionPadding: false });
}
