import { readFileSync, statSync } from 'node:fs';
import { expect } from 'vitest';
import { TEST_TEXT } from '../../src/runtime/node/test-traffic.ts';
import { runUntil } from '../support/lab.js';
import { planOf } from '../support/network.js';
import { freePort, MESHWARD, test, until } from '../support/sandbox.js';

const ca = (box, ...words) => box.output([...MESHWARD, 'ca', ...words]);
const refused = (status, cause) => ({ status, stderr: expect.stringMatching(cause) });

test.concurrent('keys are private, and nothing is overwritten unasked', async ({ box }) => {
  await ca(box, 'init', 'ca');
  await Promise.all([1, 2].map((n) => ca(box, 'issue', 'ca', `--address=10.77.0.${n}`, `--out=${n}.id`)));
  const files = ['ca/authority.key', '1.id', '2.id'];
  const contents = () => files.map((file) => readFileSync(box.path(file), 'utf8'));
  const before = contents();
  expect(files.map((file) => statSync(box.path(file)).mode & 0o777)).toEqual([0o600, 0o600, 0o600]);

  const attempts = [
    ['init', 'ca'],
    ['issue', 'ca', '--address=10.77.0.3', '--out=1.id'],
    ['issue', 'ca', '--address=10.77.0.1', '--out=new.id'],
    ['issue', 'ca', '--address=10.77.0.3', '--out=ca/authority.key', '--force'],
  ];
  expect(await Promise.all(attempts.map((words) => box.meshward('ca', ...words).ended))).toMatchObject([
    refused(2, /already holds an authority/),
    refused(2, /1.id already exists/),
    refused(2, /already has a certificate/),
    refused(2, /even --force/),
  ]);
  expect(contents()).toEqual(before);
  const { certificates } = JSON.parse(await ca(box, 'show', 'ca', '--json'));
  expect(certificates.map(({ address, status }) => `${address} ${status}`).sort()).toEqual([
    '10.77.0.1 valid',
    '10.77.0.2 valid',
  ]);
  const secret = Buffer.from(JSON.parse(before[1]).secret, 'base64');
  const shown = await ca(box, 'show', '1.id');
  expect(shown).toContain('10.77.0.1');
  for (const encoding of ['hex', 'base64']) expect(shown).not.toContain(secret.subarray(0, 12).toString(encoding));
});

test.concurrent('two daemons talk under srd until one is revoked; one of them made its own key', async ({ box }) => {
  await Promise.all([ca(box, 'init', 'ca'), ca(box, 'request', '--address=10.77.0.2', '--out=2.id')]);
  await ca(box, 'issue', 'ca', '--address=10.77.0.1', '--out=1.id');
  await ca(box, 'issue', 'ca', '--request=2.id.request', '--out=2.cert');
  await ca(box, 'accept', '2.cert', '--identity=2.id');
  const ports = [0, await freePort(), await freePort()];
  const flags = (n) => [
    `--address=10.77.0.${n}/24`,
    `--listen=127.0.0.1:${ports[n]}`,
    `--peer=10.77.0.${3 - n}=127.0.0.1:${ports[3 - n]}`,
    '--defense=srd',
    '--log-level=trace',
  ];
  const daemons = await Promise.all(
    [1, 2].map((n) => box.daemon(...flags(n), `--identity=${n}.id`, `--control=${n}.sock`)),
  );
  const ping = (timeoutMs) => box.ask('1.sock', 'ping', { destination: '10.77.0.2', timeoutMs });
  expect(await ping(30_000)).toMatchObject({ hops: 1 });

  await ca(box, 'revoke', 'ca', '--address=10.77.0.2');
  await Promise.all([daemons[0].says(/new edition/), daemons[1].says(/10.77.0.2 is revoked/)]);
  expect(await ping(100)).toBeNull();
  await until(() => /refuses a DATA.*10.77.0.2 is revoked/.test(daemons[0].stderr));
  await daemons[1].stop();
  const outcomes = [
    box.meshward('ca', 'verify', 'ca', '2.id'),
    box.meshwardd(...flags(2), '--identity=2.id'),
    box.meshwardd(...flags(2)),
  ];
  expect(await Promise.all(outcomes.map(({ ended }) => ended))).toMatchObject([
    refused(1, /revoked/),
    refused(2, /revoked/),
    refused(2, /needs a certificate, which is missing/),
  ]);
  for (const n of [1, 2]) {
    expect(daemons[n - 1].stderr).not.toContain(JSON.parse(readFileSync(box.path(`${n}.id`))).secret.slice(0, 16));
  }
});

test.concurrent('`run` sets up srd by itself, and its capture holds no payload', async ({ box }) => {
  const scenario = box.write('s.yaml', 'duration: 6s\nnodes: [a, b]\nflows: [{ from: a, to: b, rate: 10, stop: 1s }]');
  const shows = async (defense) => {
    const [result] = await box.results('run', scenario, `--defense=${defense}`, `--pcap=${defense}.pcap`);
    expect(result.deliveryRatio).toBe(1);
    return readFileSync(box.path(`${defense}.pcap`)).includes(TEST_TEXT);
  };
  expect(await Promise.all(['none', 'srd'].map(shows))).toEqual([true, false]);
});

test.concurrent('`run` makes identities for a defense whose option asks for them', async () => {
  const flows = [{ from: 'a', to: 'b', rate: 10, start: 0, stop: 0.95 }];
  const plan = planOf({ nodes: ['a', 'b'], flows, defense: 'spaodv:signed=true' });
  expect(await runUntil(plan, ({ delivered }) => delivered === 10)).toMatchObject({ sent: 10, delivered: 10 });
});
