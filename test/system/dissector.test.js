/** The dissector in a real tshark, against `meshward decode`. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { beforeEach, expect } from 'vitest';
import { parseAddress } from '../../src/base/address.ts';
import { dissector } from '../../src/capture/dissector.ts';
import { Codec } from '../../src/core/wire/codec.ts';
import { DATA } from '../../src/core/wire/messages.ts';
import { DEFENSES } from '../../src/defenses/list.ts';
import { filterName } from '../../src/runtime/layouts/catalog.ts';
import { captureOf, hex, ipv4, ipv6, join, LINKS, pcap, read, transmissions, udp } from '../support/captures.js';
import { ipPacket, tcpSegment } from '../support/ip.js';
import { needTool } from '../support/requirements.js';
import { jsonLines, MESHWARD, ROOT, test } from '../support/sandbox.js';
import { FUTURE_LAYOUTS, specimens, spoiled } from '../support/specimens.js';
import { stormy } from '../support/stormy.js';

const ERROR = 0x800000;
const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", '#x27': "'" };

beforeEach(({ skip }) => needTool(skip, 'tshark'));

/** In a home of its own, so that no installed dissector takes part. */
async function tshark(box, ...words) {
  const { status, stdout, stderr } = await box.start(['tshark', '-n', ...words], { HOME: box.folder }).ended;
  expect([status, stderr.replace(/Running as user.*\n/, '')]).toEqual([0, '']);
  return stdout;
}

function withDissector(box, layouts) {
  return ['-X', `lua_script:${box.write('meshward.lua', dissector(layouts))}`];
}

/** For each frame, `[name, value]` for all of its fields in their order. Bytes are in hex. */
async function dissect(box, capture, { layouts, options = [] } = {}) {
  const pdml = await tshark(box, ...withDissector(box, layouts), '-r', capture, '-T', 'pdml', ...options);
  const fieldOf = ([tag, name]) => {
    const attribute = (key) => tag.match(` ${key}="([^"]*)"`)?.[1].replace(/&([^;]+);/g, (_, of) => ENTITIES[of]);
    const shown = attribute('show') ?? '';
    return [name, /^\w\w(:\w\w)+…?$/.test(shown) ? attribute('value') : ({ True: '1', False: '0' }[shown] ?? shown)];
  };
  const packets = pdml.split('<packet>').slice(1);
  return packets.map((packet) => [...packet.matchAll(/<(?:field|proto) name="([^"]+)"[^\n]*/g)].map(fieldOf));
}

const named = (frame, pattern) => frame.filter(([name]) => pattern.test(name));
const ours = (frame) => named(frame, /^meshward\.(?!expert|type$)/);

/** What `ours` should give for a line of `decode --json`. */
function expectedFields({ message, hello, suspicion, malformed }) {
  if (malformed) return [['meshward.malformed', malformed]];
  const flatten = (path, value) => {
    const name = filterName(...path);
    if (Array.isArray(value)) {
      const items = value.flatMap((item) => flatten(Array.isArray(item) ? [...path, 'item'] : path, item));
      return [[`${name}_count`, String(value.length)], ...items];
    }
    if (typeof value !== 'object')
      return value === '' ? [] : [[name, String(typeof value === 'boolean' ? +value : value)]];
    return [[name, ''], ...Object.entries(value).flatMap(([key, inner]) => flatten([...path, key], inner))];
  };
  const { extensions = [], ...fields } = message;
  const payload = message.kind === 'DATA' ? [message.payload] : [];
  if (payload.length) delete fields.payload;
  return [
    ['meshward.kind', hello ? 'HELLO' : message.kind],
    ...(hello ? [['meshward.hello', '1']] : []),
    ...(suspicion
      ? [
          ['meshward.suspicious', '1'],
          ['meshward.suspicion', suspicion],
        ]
      : []),
    ...[fields, ...extensions, ...payload].flatMap(({ kind, ...values }) => flatten([kind], values)),
  ];
}

function expectAgreement(frames, lines) {
  const dissected = frames.flatMap((frame, at) => (ours(frame).length ? [at + 1] : []));
  expect(dissected).toEqual(lines.map(({ frame }) => frame));
  for (const line of lines) {
    // `decode` shows a payload only as its parts.
    const fields = ours(frames[line.frame - 1]).filter(([name]) => name !== 'meshward.data.payload');
    expect(fields, `frame ${line.frame}`).toEqual(expectedFields(line));
  }
  expect(frames.flatMap((frame) => named(frame, /^_ws\.lua\.error/))).toEqual([]);
}

function errorsIn(frames) {
  const isError = ([name, value]) => /malformed/.test(name) || (name === '_ws.expert.severity' && value >= ERROR);
  return frames.flatMap((frame, at) => frame.filter(isError).map(([name]) => `frame ${at + 1}: ${name}`));
}

async function simulated(box, scenario, ...flags) {
  await box.results('sim', box.write('scenario.json', JSON.stringify(scenario)), '--pcap', 'run.pcap', ...flags);
  return box.path('run.pcap');
}

const decoded = async (box, capture) => jsonLines(await box.output([...MESHWARD, 'decode', capture, '--json']));
const infoColumn = async (box, capture, layouts) =>
  (await tshark(box, ...withDissector(box, layouts), '-r', capture, '-o', 'gui.column.format:"Info","%i"'))
    .split('\n')
    .slice(0, -1);

test.for(DEFENSES.map(({ name }) => name))(
  'under %s, tshark decodes every frame without an error, and agrees with decode',
  async (defense, { box, annotate }) => {
    const capture = await simulated(box, stormy({ defense, attack: 'blackhole' }));
    const [frames, lines] = [await dissect(box, capture), await decoded(box, capture)];
    expect(lines).toHaveLength(frames.length);
    expectAgreement(frames, lines);
    expect(errorsIn(frames)).toEqual([]);
    expect(frames.flatMap((frame) => named(frame, /^(meshward\.unknown|data$)/))).toEqual([]);
    const stock = frames.map((frame) => named(frame, /^aodv\.type$/)[0]?.[1]);
    const types = frames.map((frame) => named(frame, /^meshward\.type$/)[0][1]);
    expect(stock).toEqual(types.map((type) => (type <= 4 ? type : undefined)));
    const flagged = frames.map((frame) => named(frame, /^meshward\.expert\.suspicious$/).length > 0);
    expect(flagged).toEqual(lines.map(({ suspicious }) => suspicious));
    // Under receipts sequence numbers mean nothing, so a black hole forges none.
    expect([flagged.includes(true), lines.some(({ hello }) => hello)]).toEqual([defense !== 'receipts', true]);
    await annotate(`${frames.length} frames, ${flagged.filter(Boolean).length} suspicious`);
  },
);

test.for(['far', 'max', 'near'])(
  'a second pass over runs with %s forgeries gives the same verdicts',
  async (sequence, { box }) => {
    const capture = await simulated(
      box,
      stormy({ attack: { name: 'blackhole', sequence } }),
      '--defense',
      'none,spaodv',
    );
    const lines = await decoded(box, capture);
    expect(lines.some(({ suspicious }) => suspicious)).toBe(true);
    expectAgreement(await dissect(box, capture, { options: ['-2'] }), lines);
  },
);

test('the Info column is decode’s summary', async ({ box }) => {
  const capture = await simulated(box, stormy({ attack: { name: 'blackhole', sequence: 'near' } }));
  const summaries = read(readFileSync(capture)).lines.map(({ summary }) => summary);
  expect(await infoColumn(box, capture)).toEqual(summaries);
});

test('every layout is shown with all its fields and its summary, one that is added later too', async ({ box }) => {
  const layouts = FUTURE_LAYOUTS;
  const bytes = captureOf(specimens(layouts, 30));
  const [capture, { lines }] = [box.write('made.pcap', bytes), read(bytes, { layouts })];
  const frames = await dissect(box, capture, { layouts });
  expectAgreement(frames, lines);
  expect(errorsIn(frames)).toEqual([]);
  const names = new Set(frames.flat().map(([name]) => name));
  expect(layouts.filter(({ kind }) => !names.has(filterName(kind)))).toEqual([]);
  // Wireshark cuts the column off at about 4,096 characters.
  const start = (text) => text.slice(0, 4000);
  expect((await infoColumn(box, capture, layouts)).map(start)).toEqual(lines.map(({ summary }) => start(summary)));
});

test('a malformed datagram gives an expert info with decode’s reason, and no Lua error', async ({ box }) => {
  const layouts = FUTURE_LAYOUTS;
  const bytes = captureOf(spoiled(specimens(layouts, 100)));
  const { lines } = read(bytes, { layouts });
  const frames = await dissect(box, box.write('bad.pcap', bytes), { layouts });
  expectAgreement(frames, lines);
  const marked = frames.map((frame) => named(frame, /^meshward\.expert\.malformed$/).length > 0);
  expect(marked).toEqual(lines.map((line) => 'malformed' in line));
  expect(marked.filter(Boolean).length).toBeGreaterThan(500);
});

test.for([
  ['-F', 'pcapng'],
  ['-F', 'nsecpcap'],
  ['-s', '60'],
  ['-C', '14', '-L', '-T', 'rawip'],
])('both read alike what editcap writes with %s %s', async (flags, { box }) => {
  box.write('run.pcap', captureOf(transmissions(stormy({ attack: 'blackhole', defense: 'spaodv', duration: 9 }))));
  await box.output(['editcap', ...flags, 'run.pcap', 'other']);
  const lines = await decoded(box, 'other');
  expect(lines.length).toBeGreaterThan(100);
  expectAgreement(await dissect(box, 'other'), lines);
});

test('both read alike every link layer, IPv6, fragments and an ICMP error', async ({ box }) => {
  const reply = udp(hex('02000001 0a000009 000f4240 0a000002 00001770'));
  const refusal = ipv4(join(hex('0303 0000 00000000'), ipv4(reply))).fill(1, 9, 10);
  const halves = [ipv4(reply.subarray(0, 16), { more: true }), ipv4(reply.subarray(16), { offset: 16 })];
  const files = [
    pcap([ipv6(reply), refusal, ...halves]),
    ...Object.values(LINKS).map(([linkType, wrap]) => pcap([wrap(ipv4(reply))], { linkType })),
  ].map((bytes, at) => box.write(`${at}.pcap`, bytes));
  await box.output(['mergecap', '-a', '-w', 'all.pcapng', ...files]);
  const lines = await decoded(box, 'all.pcapng');
  expect(lines).toHaveLength(files.length + 1);
  const frames = await dissect(box, 'all.pcapng');
  expectAgreement(frames, lines);
  expect(errorsIn(frames.slice(0, 4))).toEqual([]);
});

function carrying(payload, id, hopCount = 0) {
  const [source, destination] = ['10.77.0.1', '10.77.0.2'].map(parseAddress);
  return { bytes: new Codec().encode(DATA.of({ protocol: 1, hopCount, id, source, destination, payload })) };
}

test('a carried packet is dissected on its first hop, and again only if it was altered or sent anew', async ({
  box,
}) => {
  const [segment, altered] = ['one', 'two'].map((text) => tcpSegment({ sequence: 1, data: Buffer.from(text) }));
  const hops = [carrying(segment, 1), carrying(segment, 1, 1), carrying(altered, 1, 2), carrying(segment, 2)];
  const capture = box.write('hops.pcap', captureOf(hops));
  const shown = async (...options) =>
    (await dissect(box, capture, { options })).map((frame) => named(frame, /^(tcp\.len|meshward\.copy_of)$/).join());
  const once = ['tcp.len,3', 'meshward.copy_of,1', 'tcp.len,3', 'tcp.len,3'];
  expect([await shown(), await shown('-2')]).toEqual([once, once]);
  expect(await shown('-o', 'meshward.every_hop:TRUE')).toEqual(Array(4).fill('tcp.len,3'));
});

test('a malformed or nested carried packet gives no Lua error, and spoils no other frame', async ({ box }) => {
  const segment = tcpSegment({ sequence: 1, data: Buffer.from('text') });
  const forged = udp(hex('02000001 0a000009 ffffffff 0a000002 00001770'));
  const packets = [
    ...Array.from(segment, (_, length) => segment.subarray(0, length)),
    ...Array.from(segment, (_, length) => ipPacket({ protocol: 6, body: segment.subarray(20, 20 + length) })),
    ...Array.from(segment, (byte, at) => segment.with(at, byte ^ 0xff)),
    ipPacket({ protocol: 17, body: forged }),
    ipPacket({}),
  ];
  const frames = await dissect(box, box.write('bad.pcap', captureOf(packets.map((bytes, id) => carrying(bytes, id)))));
  const kinds = frames.map((frame) => named(frame, /^(meshward\.(kind|suspicious)|_ws\.lua\.error)$/).join());
  expect(kinds).toEqual(packets.map(() => 'meshward.kind,DATA'));
  expect(named(frames.at(-1), /^icmp\.type$/)).toEqual([['icmp.type', '8']]);
});

test('both read ns-3’s 802.11 captures alike', async ({ box, skip }) => {
  const folder = `${ROOT}../shared/data/pcap/`;
  skip(!existsSync(folder), 'needs the captures in ../shared/data/pcap');
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.pcap'))) {
    expectAgreement(await dissect(box, folder + name), read(readFileSync(folder + name)).lines);
  }
});

test('tshark loads the installed dissector, which is the one that is printed', async ({ box }) => {
  const { stdout } = await box.start([...MESHWARD, 'wireshark', '--install'], { HOME: box.folder }).ended;
  const installed = readFileSync(stdout.match(/^Installed (.*)/)[1], 'utf8');
  expect(installed).toBe(await box.output([...MESHWARD, 'wireshark']));
  const capture = await simulated(box, stormy({ attack: 'blackhole' }));
  const senders = await tshark(box, '-r', capture, '-Y', 'meshward.suspicious && aodv', '-T', 'fields', '-e', 'ip.src');
  expect(senders).toMatch(/^10\.77\.0\.7\n/);
});

test('on Lua 5.4, the dissector gives the same summaries and verdicts', async ({ box, skip }) => {
  needTool(skip, 'lua5.4');
  const made = specimens(FUTURE_LAYOUTS, 50);
  const run = transmissions(stormy({ attack: { name: 'blackhole', sequence: 'near' } }));
  const hops = [carrying(ipPacket({}), 1), carrying(ipPacket({}), 1, 1)];
  const frames = [...run, ...made, ...spoiled(made), ...hops];
  const { lines } = read(captureOf(frames), { layouts: FUTURE_LAYOUTS });
  const inHex = (bytes) => Buffer.from(bytes).toString('hex');
  const input = lines.map(({ time, from }, at) => `${time} ${from} ${inHex(frames[at].bytes)}\n`);
  const files = [box.write('meshward.lua', dissector(FUTURE_LAYOUTS)), box.write('datagrams', input.join(''))];
  const output = await box.output(['lua5.4', `${ROOT}test/system/wireshark-stand-in.lua`, ...files]);
  expect(output.split('\n').slice(0, -1)).toEqual(lines.map(({ summary }) => summary));
});
