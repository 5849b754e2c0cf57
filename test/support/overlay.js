/** Hosts in network namespaces, joined by veth pairs, and daemons on them that are peers and have a TUN device. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { MESHWARD, MESHWARDD } from './programs.js';

export class Overlay {
  hosts = new Map();
  /** The words that start a daemon. */
  meshwardd = MESHWARDD;

  /** Each path is like `a-b-c`. Host i has the mesh address 10.77.0.(i + 1), and link i the subnet 192.168.i.0/24. */
  static async of(box, ...paths) {
    const overlay = new Overlay(box);
    const chains = paths.map((path) => path.split('-'));
    for (const name of new Set(chains.flat())) await overlay.addHost(name);
    const links = chains.flatMap((chain) => chain.slice(1).map((name, at) => [chain[at], name]));
    for (const [index, ends] of links.entries()) await overlay.addLink(index, ends);
    return overlay;
  }

  constructor(box) {
    this.box = box;
  }

  async addHost(name) {
    const namespace = `${basename(this.box.folder)}-${name}`;
    await this.box.output(['ip', 'netns', 'add', namespace]);
    this.box.cleanups.push(() => this.box.output(['ip', 'netns', 'delete', namespace]));
    this.hosts.set(name, { namespace, address: `10.77.0.${this.hosts.size + 1}`, neighbors: new Map() });
    await this.ip(name, 'link set lo up');
  }

  /** Each end of a link is named for the host that it leads to. */
  async addLink(index, [one, other]) {
    await this.ip(one, `link add to-${other} type veth peer name to-${one} netns ${this.hosts.get(other).namespace}`);
    for (const [near, far, last] of [
      [one, other, 1],
      [other, one, 2],
    ]) {
      await this.ip(near, `address add 192.168.${index}.${last}/24 dev to-${far}`);
      await this.ip(near, `link set to-${far} up`);
      this.hosts.get(near).neighbors.set(far, `192.168.${index}.${3 - last}`);
    }
  }

  ip = (name, line) => this.box.output(['ip', '-n', this.hosts.get(name).namespace, ...line.split(' ')]);
  on = (name, ...command) => ['ip', 'netns', 'exec', this.hosts.get(name).namespace, ...command];
  addressOf = (name) => this.hosts.get(name).address;
  /** The IP address by which one host reaches a neighbour. */
  linkAddressOf = (near, far) => this.hosts.get(near).neighbors.get(far);

  async certify() {
    const ca = (...words) => this.box.output([...MESHWARD, 'ca', ...words]);
    await ca('init', 'ca');
    for (const [name, { address }] of this.hosts) await ca('issue', 'ca', `--address=${address}`, `--out=${name}.id`);
  }

  /** `peers` maps each neighbour's name to where it is reached. The control socket is NAME.sock. */
  daemon(name, flags = [], peers = this.hosts.get(name).neighbors) {
    const links = [...peers].map(([other, host]) => `--peer=${this.addressOf(other)}=${host}:654`);
    const own = [`--address=${this.addressOf(name)}/24`, `--control=${name}.sock`, `--state=${name}.state`];
    const defense = flags.some((flag) => flag.startsWith('--defense')) ? [] : ['--defense=receipts'];
    const command = [...this.meshwardd, ...own, ...links, `--identity=${name}.id`, '--tun=mesh0', ...defense, ...flags];
    return this.box.start(this.on(name, ...command)).says(/is up/);
  }
}

export function residentMegabytes({ pid }) {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

/** Of all its threads, in user and kernel mode. Linux counts in hundredths. */
export function cpuSeconds({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}
