import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { issueIdentities } from '../support/identities.js';
import { loneDaemon, reply } from '../support/lone-daemon.js';
import { freePort, test, until } from '../support/sandbox.js';

const SAMPLE = readFileSync(new URL('../samples/state-1.json', import.meta.url), 'utf8');
const changed = (fields) => JSON.stringify({ ...JSON.parse(SAMPLE), ...fields });

const requests = (node) => node.messages().filter(({ kind }) => kind === 'RREQ');
const ping = (box, destination, timeoutMs = 1) => box.ask('a.sock', 'ping', { destination, timeoutMs });

/** The first RREQ of a search for the destination. */
async function search(box, node, destination) {
  await ping(box, destination);
  return until(() => requests(node).find((request) => `10.77.0.${request.destination & 255}` === destination));
}

describe.concurrent('a daemon with a state folder', () => {
  test.for(['SIGTERM', 'SIGKILL'])('goes on from its numbers at once after %s', async (signal, { box }) => {
    const before = await loneDaemon(box);
    const daemon = await box.daemon(...before.flags, '--state=state');
    await before.tell(reply('10.77.0.9', 700));
    await until(async () => (await box.ask('a.sock', 'routes')).length > 0);
    await search(box, before, '10.77.0.8');
    await daemon.stop(signal);

    const after = await loneDaemon(box);
    await box.daemon(...after.flags, '--state=state');
    const [last, next] = [requests(before).at(-1), await search(box, after, '10.77.0.9')];
    expect(next.id).toBeGreaterThan(last.id);
    expect(next.originatorSequence).toBeGreaterThan(last.originatorSequence);
    expect(next.unknownSequence).toBe(false);
    expect(next.destinationSequence).toBeGreaterThanOrEqual(700);
  });

  test('keeps a second daemon out of it', async ({ box }) => {
    const first = await box.daemon(...(await loneDaemon(box)).flags, '--state=state');
    const second = box.meshwardd('--address=10.77.0.1', '--listen=127.0.0.1:0', '--defense=none', '--state=state');
    expect(await second.ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`process ${first.pid} is using the state folder`),
    });
    await first.stop();
    expect(readdirSync(box.path('state'))).toEqual(['state.json']);
  });

  test('is reached under receipts after each of several kills in the midst of traffic', async ({ box }) => {
    issueIdentities(box, 1, 2);
    const ports = [0, await freePort(), await freePort()];
    const start = (n, ...flags) =>
      box.daemon(
        `--address=10.77.0.${n}`,
        `--listen=127.0.0.1:${ports[n]}`,
        `--peer=10.77.0.${3 - n}=127.0.0.1:${ports[3 - n]}`,
        `--identity=${n}.id`,
        ...flags,
      );
    await start(1, '--control=a.sock');
    for (let life = 0; life < 3; life++) {
      const daemon = await start(2, '--state=state');
      await until(() => ping(box, '10.77.0.2', 300));
      const pings = Array.from({ length: 20 }, () => ping(box, '10.77.0.2', 50));
      await pings[5 * life];
      expect((await daemon.stop('SIGKILL')).stderr).not.toContain('stays out of routing');
      await Promise.all(pings);
    }
  });

  test('reads version 1 of the format', async ({ box }) => {
    box.write('state/state.json', SAMPLE);
    const node = await loneDaemon(box);
    await box.daemon(...node.flags, '--state=state');
    expect(await search(box, node, '10.77.0.9')).toMatchObject({
      id: 18,
      originatorSequence: 42,
      destinationSequence: 1234,
    });
  });

  test.for([
    ['is damaged', SAMPLE.slice(0, 60)],
    ['was left open when the machine went down', changed({ closed: false })],
  ])('stays out of routing for DELETE_PERIOD if the file %s', async ([cause, content], { box }) => {
    box.write('state/state.json', content);
    box.write('a.yaml', 'aodv: { deletePeriod: 10min, helloInterval: 10ms }\n');
    const node = await loneDaemon(box);
    const daemon = await box.daemon(...node.flags, '--state=state', '--config=a.yaml');

    expect(await ping(box, '10.77.0.9', 200)).toBeNull();
    expect(await daemon.stop()).toMatchObject({ status: 0, stderr: expect.stringContaining(`state.json ${cause}`) });
    expect(node.messages()).toEqual([]);
    expect(JSON.parse(readFileSync(box.path('state/state.json'), 'utf8')).quietMs).toBeGreaterThan(500_000);
  });

  test.for([
    ['a newer version', changed({ version: 2 }), /has version 2, but this Meshward reads version 1/],
    ['another node', changed({ address: '10.77.0.5' }), /is the state of 10\.77\.0\.5/],
  ])('refuses the file of %s, and leaves it as it is', async ([, content, cause], { box }) => {
    const file = box.write('state/state.json', content);
    const outcome = await box.meshwardd(...(await loneDaemon(box)).flags, '--state=state').ended;
    expect(outcome).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
    expect(readFileSync(file, 'utf8')).toBe(content);
  });
});
