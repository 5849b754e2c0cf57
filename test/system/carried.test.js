/** What Wireshark shows of an HTTP request that real daemons carry over two hops, in network namespaces. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { dissector } from '../../src/capture/dissector.ts';
import { read } from '../support/captures.js';
import { Overlay } from '../support/overlay.js';
import { need, needTool } from '../support/requirements.js';
import { MESHWARD, test, until } from '../support/sandbox.js';

const PATH = '/a-page-for-members';
/** Several segments long. */
const BODY = Array.from({ length: 400 }, (_, line) => `line ${line} of the answer\n`).join('');
const SERVER = `require('node:http').createServer((_, answer) => answer.end(process.argv[1]))
  .listen(80, () => console.error('listens'))`;
const CLIENT = `require('node:http').get(process.argv[1], { agent: false }, (answer) => answer.pipe(process.stdout))`;

/** Leaves the relay's capture, of both its links, in `relay.pcapng`. */
async function carry(box, skip, defense) {
  needTool(skip, 'tshark');
  needTool(skip, 'ping', 'iputils-ping');
  need(skip, process.getuid() === 0, 'root');
  const net = await Overlay.of(box, 'a-b-c');
  await net.certify();
  const dumpcap = box.start(net.on('b', 'dumpcap', '-q', '-i', 'any', '-f', 'udp', '-w', '-'));
  await dumpcap.says(/File: -/);
  const flags = [`--defense=${defense}`, '--offload=false', '--keylog=mesh.keys'];
  await Promise.all([...net.hosts.keys()].map((name) => net.daemon(name, flags)));
  await box.start(net.on('c', process.execPath, '-e', SERVER, BODY)).says(/listens/);
  await until(() => box.output(net.on('a', 'ping', '-c1', '-W5', '10.77.0.3')));
  expect(await box.output(net.on('a', process.execPath, '-e', CLIENT, `http://10.77.0.3${PATH}`))).toBe(BODY);
  // The capture is whole once it has a last ping, which its size gives away even under a seal.
  await box.output(net.on('a', 'ping', '-c1', '-W20', '-s', '700', '10.77.0.3'));
  await until(() => read(dumpcap.bytes).lines.filter(({ length }) => length > 740 && length < 860).length >= 4);
  await dumpcap.stop();
  box.write('meshward.lua', dissector());
  return readFileSync(box.write('relay.pcapng', dumpcap.bytes));
}

/** In a home of its own, so that no installed dissector takes part. */
const tsharkIn = (box) => ['env', `HOME=${box.folder}`, 'tshark', '-n', '-X', 'lua_script:meshward.lua'];
const REQUESTS = ['-Y', 'http.request', '-T', 'fields', '-e', 'http.request.uri'];

async function expectReadable(box, capture) {
  const tshark = (...words) => box.output([...tsharkIn(box), '-r', capture, ...words]);
  expect(await tshark(...REQUESTS)).toBe(`${PATH}\n`);
  expect(await tshark('-2', '-Y', 'http.response', '-T', 'fields', '-e', 'http.response.code')).toBe('200\n');
  expect(await tshark('-Y', 'icmp && meshward')).toMatch(/Echo \(ping\) request.*Echo \(ping\) reply/s);
  const followed = (await tshark('-q', '-z', 'follow,tcp,raw,0')).match(/^\t?[\da-f]+$/gm);
  const [request, answer] = [false, true].map((isBack) => {
    const segments = followed.filter((line) => line.startsWith('\t') === isBack);
    return Buffer.from(segments.join('').replaceAll('\t', ''), 'hex').toString();
  });
  expect(request.match(/^GET \S+/gm)).toEqual([`GET ${PATH}`]);
  expect(answer.split('\r\n\r\n')).toEqual([expect.stringMatching(/^HTTP\/1.1 200/), BODY]);
}

test.for(['none', 'spaodv', 'brrp'])(
  'under %s, tshark reads the request and its answer',
  async (defense, { box, skip }) => {
    await carry(box, skip, defense);
    await expectReadable(box, 'relay.pcapng');
  },
);

test.for(['srd', 'receipts'])('under %s, it reads them only with the key log', async (defense, { box, skip }) => {
  const capture = await carry(box, skip, defense);
  expect([PATH, 'of the answer', 'HTTP/1.1'].filter((text) => capture.includes(text))).toEqual([]);
  expect(await box.output([...tsharkIn(box), '-r', 'relay.pcapng', '-Y', 'tcp'])).toBe('');

  const { stderr } = await box.meshward('decode', 'relay.pcapng', '--keylog=mesh.keys', '--out=open.pcapng').ended;
  expect(stderr).toMatch(/^meshward: opened (\d+) of \1 sealed frames\n$/);
  await expectReadable(box, 'open.pcapng');
  const checked = ['-o', 'ip.check_checksum:TRUE', '-o', 'udp.check_checksum:TRUE', '-r', 'open.pcapng'];
  const spoilt = 'frame.comment && (ip.checksum.status == 0 || udp.checksum.status == 0)';
  expect(await box.output([...tsharkIn(box), ...checked, '-Y', spoilt])).toBe('');

  // As Wireshark takes a live capture.
  const pipe = 'cat relay.pcapng | "$0" "$1" decode - --keylog mesh.keys --out - | (shift; "$@")';
  const live = await box.output(['sh', '-c', pipe, ...MESHWARD, ...tsharkIn(box), '-i', '-', ...REQUESTS]);
  expect(live).toBe(`${PATH}\n`);
});
