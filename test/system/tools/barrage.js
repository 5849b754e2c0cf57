// node barrage.js PORT PID COUNT: runs in the namespace of a test's bridge, where PORT leads to the daemon PID at
// 10.77.0.2. It records what crosses that port. From SIGUSR2 on, it sends COUNT datagrams made from that down the port,
// no faster than the daemon reads them. At the end it prints what it sent.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import koffi from 'koffi';

const [port, pid, count] = process.argv.slice(2);
const [AF_PACKET, SOCK_RAW, SOCK_NONBLOCK, ETH_P_ALL] = [17, 3, 0o4000, 0x0300];
const [IP, UDP, PAYLOAD] = [14, 34, 42];
const [SUBNET, RELAY] = [0x0a4d0000, 0x0a4d0002];
const BATCH = 100;
/** Half of the receive buffer that Linux allows by default. */
const MAX_QUEUED_BYTES = 200_000;
const KEPT_OF_EACH_KIND = 64;

const libc = koffi.load(null);
const [read, write] = ['read', 'write'].map((name) => libc.func(`long ${name}(int, void *, size_t)`));
const socket = libc.func('int socket(int, int, int)')(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK, 0);
const place = Buffer.alloc(20);
place.writeUInt16LE(AF_PACKET, 0);
place.writeUInt16LE(ETH_P_ALL, 2);
place.writeUInt32LE(libc.func('uint32_t if_nametoindex(const char *)')(port) || -1, 4);
if (libc.func('int bind(int, void *, uint32_t)')(socket, place, place.length))
  throw new Error(`cannot bind to ${port}`);

const below = (limit) => Math.floor(Math.random() * limit);
const oneOf = (items) => items[below(items.length)];
const noise = Buffer.from(Array.from({ length: 65_536 }, () => below(256)));

/** By the type of message, so that a rare kind is sent as often as a common one. */
const recorded = [];
const kinds = [];
const heard = Buffer.alloc(2048);

/** Only what honest nodes say to each other: the daemon's answers to the barrage would crowd it out. */
function record() {
  for (let length = read(socket, heard, 2048); length > 0; length = read(socket, heard, 2048)) {
    if (length <= PAYLOAD || heard.readUInt16BE(12) !== 0x0800 || heard.readUInt16BE(UDP + 2) !== 654) continue;
    const [from, to, type] = [heard.readUInt32BE(IP + 12), heard.readUInt32BE(IP + 16), heard[PAYLOAD]];
    if (to - SUBNET > 3 && to - SUBNET !== 0xffff) continue;
    if (!recorded[type]) kinds.push(type);
    recorded[type] ??= [];
    const slot = recorded[type].length < KEPT_OF_EACH_KIND ? recorded[type].length : below(KEPT_OF_EACH_KIND);
    recorded[type][slot] = { from, bytes: Buffer.from(heard.subarray(PAYLOAD, length)) };
  }
}

/** A quarter claim to be an honest neighbour. The rest are 16,384 strangers, and 64 more for whom no one answers ARP. */
function sender(original) {
  const dice = below(16);
  if (dice < 4) return dice < 3 && original !== RELAY ? original : SUBNET + oneOf([1, 3]);
  return SUBNET + (dice === 4 ? 0x100 + below(64) : 0x8000 + below(16_384));
}

const frame = Buffer.alloc(2048);
frame.write(['ffffffffffff0200000000fe0800', '450000000000000001110000000000000a4d0002', '028e028e'].join(''), 'hex');
const body = frame.subarray(PAYLOAD);

/** Each changes a copy of a real frame in `body`, and returns its length. */
const WAYS = {
  replayed: (length) => length,
  truncated: (length) => below(length),
  random() {
    const [start, length] = [below(60_000), below(below(8) ? 100 : 1400)];
    return noise.copy(body, 0, start, start + length);
  },
  mutated(length) {
    for (let changes = 1 + below(3); changes > 0; changes--) body[below(length)] = oneOf([0, 1, 255, below(256)]);
    return length;
  },
  /** The frame of a stranger that says of itself what an honest node said. */
  renamed(length, from, original) {
    for (let at = 0; at + 4 <= length; at++) if (body.readUInt32BE(at) === original) body.writeUInt32BE(from, at);
    return length;
  },
};
const NAMES = Object.keys(WAYS);
const [sent, senders] = [Object.fromEntries(NAMES.map((name) => [name, 0])), new Set()];

function send() {
  const [{ from: original, bytes }, way] = [oneOf(recorded[oneOf(kinds)]), oneOf(NAMES)];
  const from = sender(original);
  const length = WAYS[way](bytes.copy(body), from, original);
  frame.writeUInt16BE(PAYLOAD - IP + length, IP + 2);
  frame.writeUInt16BE(0, IP + 10);
  frame.writeUInt32BE(from, IP + 12);
  frame.writeUInt16BE(PAYLOAD - UDP + length, UDP + 4);
  let sum = 0;
  for (let at = IP; at < UDP; at += 2) sum += frame.readUInt16BE(at);
  frame.writeUInt16BE(0xffff - (sum % 0xffff || 0xffff), IP + 10);
  write(socket, frame, PAYLOAD + length);
  sent[way]++;
  senders.add(from);
}

const queuedBytes = () =>
  Number.parseInt(/:028E \S+ \w+ \w+:(\w+)/.exec(readFileSync(`/proc/${pid}/net/udp`, 'utf8'))[1], 16);

const [signalled, recording] = [once(process, 'SIGUSR2'), setInterval(record, 20)];
console.error('recording');
await signalled;
clearInterval(recording);
for (let total = 0; total < Number(count); total += BATCH) {
  while (queuedBytes() > MAX_QUEUED_BYTES) await sleep(1);
  for (let at = 0; at < BATCH; at++) send();
  record();
}
console.log(JSON.stringify({ sent, senders: senders.size, types: kinds.sort((a, b) => a - b) }));
