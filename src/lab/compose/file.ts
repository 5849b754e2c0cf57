/** Makes the Compose file for a plan. */
import { Document, isMap, isScalar, visit } from 'yaml';
import { BadInput } from '../../input/errors.ts';
import type { Plan } from '../../scenario/plan.ts';
import { VIEW_PORT } from '../live.ts';
import { HEALTH_FILE, MTU, PROGRAM, SHARED_FOLDER } from './protocol.ts';
import { SPARES } from './spares.ts';

/** Each takes about 60 MB, and is brought every frame of all the others. */
const MAX_CONTAINERS = 200;
const IMAGE = 'meshward:local';
const NO_NEW_PRIVILEGES = ['no-new-privileges:true'];
const NO_WAY_OUT = { 'com.docker.network.bridge.enable_ip_masquerade': 'false' };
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

export function composeFile(plan: Plan, { context, words, mounts, plugins }: ComposeSetup): string {
  if (plan.nodes.length > MAX_CONTAINERS) {
    throw new BadInput(
      `${plan.nodes.length} nodes need too many containers; the limit is ${MAX_CONTAINERS}. Use \`meshward sim\`.`,
    );
  }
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
    volumes: [`shared:${SHARED_FOLDER}:ro`, ...binds(plugins.mounts)],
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
      environment: { DEFENSE: variable('DEFENSE'), DURATION: variable('DURATION'), VIEW_PORT: variable('VIEW_PORT') },
      security_opt: NO_NEW_PRIVILEGES,
      networks: ['view'],
      ports: [`127.0.0.1:${variable('VIEW_PORT', String(VIEW_PORT))}:${VIEW_PORT}`],
      volumes: [`shared:${SHARED_FOLDER}`, ...binds([...mounts, ...plugins.mounts])],
    }),
  );
  for (const [index, name] of serviceNames(plan).entries())
    services.set(name, inherit(node, 'node', { command: ['node', String(index)] }));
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
      volumes: ['./captures:/captures'],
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
        driver_opts: { 'com.docker.network.driver.mtu': String(MTU), ...NO_WAY_OUT },
        ipam: { config: [{ subnet: variable('SUBNET', '10.78.0.0/23') }] },
      },
      view: { driver_opts: NO_WAY_OUT },
    },
    volumes: { shared: { driver_opts: { type: 'tmpfs', device: 'tmpfs' } } },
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
