import { renameSync } from 'node:fs';
import { expect } from 'vitest';
import { issueIdentities } from '../support/identities.js';
import { runUntil } from '../support/lab.js';
import { planOf } from '../support/network.js';
import { freePort, MESHWARD, test } from '../support/sandbox.js';
import { expectRecovery, TURNCOAT } from '../support/turncoat.js';

test.for([true, false])(
  'a flow leaves a relay that turns into a dropper, and loses nothing (link feedback: %s)',
  async (linkFeedback) => {
    // Here the honest path opens once the relay has dropped a packet, however late that is.
    const plan = planOf({ ...TURNCOAT, radio: { linkFeedback } });
    const [cut, restore] = plan.events;
    const result = await runUntil({ ...plan, events: [cut] }, ({ attackers, delivered }, conductor) => {
      if (attackers[0].dropped > 0) conductor.act(restore.action);
      return delivered === 30;
    });
    expectRecovery(result);
  },
);

test('daemons need only their identities, and heed a directory that appears; srd refuses without it', async ({
  box,
}) => {
  issueIdentities(box, 1, 2);
  renameSync(box.path('ca'), box.path('away'));
  const ports = [0, await freePort(), await freePort()];
  const flags = (n) => [
    `--address=10.77.0.${n}/24`,
    `--listen=127.0.0.1:${ports[n]}`,
    `--peer=10.77.0.${3 - n}=127.0.0.1:${ports[3 - n]}`,
    `--identity=${n}.id`,
    `--control=${n}.sock`,
  ];
  expect(await box.meshwardd(...flags(1), '--defense=srd').ended).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/directory is missing.*copy its directory.json/),
  });

  const [first] = await Promise.all([1, 2].map((n) => box.daemon(...flags(n))));
  const ping = (timeoutMs) => box.ask('1.sock', 'ping', { destination: '10.77.0.2', timeoutMs });
  expect(first.stderr).toMatch(/with the defense receipts/);
  expect(first.stderr).toMatch(/knows of no revocation/);
  expect(await ping(30_000)).toMatchObject({ hops: 1 });

  await box.output([...MESHWARD, 'ca', 'revoke', 'away', '--address=10.77.0.2']);
  renameSync(box.path('away/directory.json'), box.path('directory.json'));
  await first.says(/new edition/);
  expect(await ping(300)).toBeNull();
});
