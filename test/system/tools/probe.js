// One node of netem-lab.sh. It gives a container's radio the orders in job.json, and sends timed datagrams to all other
// nodes, by unicast and by broadcast. The delays of those that it hears go to heard-INDEX.json.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { daemonRadio } from '../../../dist/docker/radio.js';
import { formatAddress } from '../../../dist/src/base/address.js';
import { monotonicMs } from '../../../dist/src/runtime/real-time.js';

const [PORT, BROADCAST, GAP_MS, LINGER_MS] = [9000, '10.77.255.255', 5, 1000];
const index = Number(process.argv[2]);
const { count, nodes } = JSON.parse(readFileSync('job.json', 'utf8'));
const { address, orders } = nodes[index];

async function meetTheOthers(place) {
  writeFileSync(`/tmp/${place}-${index}`, '');
  while (!nodes.every((_, other) => existsSync(`/tmp/${place}-${other}`))) await sleep(500);
}

const radio = daemonRadio(address);
if (!radio.hasNetem) throw new Error('the radio found no netem');
for (const { hearing } of orders) radio.shape({ hearing });

const delays = {};
const socket = createSocket('udp4').on('message', (bytes, sender) => {
  const [at, [kind, sentAt]] = [monotonicMs(), bytes.toString().split(' ')];
  delays[`${sender.address} ${kind}`] ??= [];
  delays[`${sender.address} ${kind}`].push(at - Number(sentAt));
});
await once(socket.bind(PORT), 'listening');
socket.setBroadcast(true);
await meetTheOthers('ready');

const others = nodes.filter((_, other) => other !== index).map((other) => formatAddress(other.address));
for (let round = 0; round < count; round++) {
  for (const to of [...others, BROADCAST])
    socket.send(`${to === BROADCAST ? 'broadcast' : 'unicast'} ${monotonicMs()}`, PORT, to);
  await sleep(GAP_MS);
}
await meetTheOthers('done');
await sleep(LINGER_MS);
socket.close();
writeFileSync(`heard-${index}.json`, JSON.stringify(delays));
