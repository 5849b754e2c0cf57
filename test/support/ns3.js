/** Chains of ns-3's AODV nodes, as live peers: builds test/system/tools/ns3-peer.cc, and gives it orders. */
import { execFile, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { CACHE } from './programs.js';
import { need } from './requirements.js';
import { ROOT } from './sandbox.js';

const SOURCE = join(ROOT, 'test/system/tools/ns3-peer.cc');
const MODULES = ['aodv', 'internet', 'fd-net-device', 'bridge', 'network', 'core'];
const FLAGS = ['-std=c++17', '-O0', '-pthread', ...MODULES.map((name) => `-lns3-${name}`)];

/** A row of ns-3's table: destination, gateway, interface, flag, seconds left and hops. */
const ROW = /^([\d.]+)\s+([\d.]+)\s+[\d.]+\s+(UP|DOWN|IN_SEARCH)\s+(\S+)s\s+(\d+)\s*$/;

let built;

/** The path of the program. It is compiled again only for another source, other flags or another ns-3. */
export function ns3Peer(skip) {
  const library = spawnSync('g++', ['-print-file-name=libns3-aodv.so'], { encoding: 'utf8' }).stdout?.trim() ?? '';
  need(skip, isAbsolute(library), 'ns-3 and g++, from the Debian package libns3-dev');
  built ??= build(realpathSync(library));
  return built;
}

async function build(library) {
  const hash = createHash('sha256').update(readFileSync(SOURCE)).update(`${FLAGS} ${library}`).digest('hex');
  const program = join(CACHE, `ns3-peer-${hash.slice(0, 16)}`);
  if (existsSync(program)) return program;
  mkdirSync(CACHE, { recursive: true });
  const unfinished = `${program}.${process.pid}`;
  await promisify(execFile)('g++', [SOURCE, '-o', unfinished, ...FLAGS]);
  renameSync(unfinished, program);
  return program;
}

/**
 * Starts nodes with these consecutive addresses on `mesh0`, which only the first of them hears.
 * `attributes` are those of ns3::aodv::RoutingProtocol.
 */
export function startChain(box, [command, ...words], addresses, attributes) {
  const order = converseWith(box, command, [
    ...words,
    '--interface=mesh0',
    `--first=${addresses[0]}`,
    `--length=${addresses.length}`,
    ...Object.entries(attributes).map(([name, value]) => `--ns3::aodv::RoutingProtocol::${name}=${value}`),
  ]);
  return addresses.map((address) => ({
    address,
    routes: async () => (await order(`routes ${address}`)).flatMap(parseRow),
    seek: (other) => order(`seek ${address} ${other.address}`),
    cut: () => order(`cut ${address}`),
    mend: () => order(`mend ${address}`),
  }));
}

/** In the form of the control socket's rows. */
function parseRow(line) {
  const [, destination, nextHop, flag, seconds, hops] = ROW.exec(line) ?? [];
  if (!flag) return [];
  return [{ destination, nextHop, hops: Number(hops), valid: flag === 'UP', lifetimeMs: 1000 * Number(seconds) }];
}

/** Returns a function that gives one order at a time, and resolves to the lines of its answer. */
function converseWith(box, command, words) {
  const child = spawn(command, words);
  const ended = once(child, 'close');
  box.cleanups.push(() => {
    child.kill('SIGKILL');
    return ended;
  });
  let stderr = '';
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  // A peer that has ended is reported below, with its last words.
  child.stdin.on('error', () => {});
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  return async (order) => {
    child.stdin.write(`${order}\n`);
    const answer = [];
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (line.value === 'done') return answer;
      answer.push(line.value);
    }
    throw new Error(`ns3-peer ended (${await ended}) before it answered "${order}":\n${stderr}`);
  };
}
