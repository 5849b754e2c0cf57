import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { issueIdentities } from '../support/identities.js';
import { loneDaemon, reply } from '../support/lone-daemon.js';
import { freePort, MESHWARDD, test, until } from '../support/sandbox.js';

function hangUp(daemon, answer) {
  daemon.stderr = '';
  daemon.child.kill('SIGHUP');
  return daemon.says(answer);
}

describe.concurrent('SIGHUP', () => {
  test('replaces the peers, names what needs a restart, and leaves all alone for a bad file', async ({ box }) => {
    const [old, added, port] = await Promise.all([box.endpoint(), box.endpoint(), freePort()]);
    const write = (rest) =>
      box.write('a.yaml', `address: 10.77.0.1\nlisten: 127.0.0.1:${port}\ncontrol: a.sock\n${rest}\n`);
    const counters = async () => (await box.ask('a.sock', 'status')).counters;
    write(`defense: none\npeer: 10.77.0.2=127.0.0.1:${old.port}`);
    const daemon = await box.daemon('--config=a.yaml');

    write(`defense: spaodv\nlog-level: debug\npeer: 10.77.0.3=127.0.0.1:${added.port}`);
    await hangUp(daemon, /reloaded its peers: drops 10.77.0.2=.*, adds 10.77.0.3=/);
    expect(daemon.stderr).toMatch(/needs a restart for the change of: defense, log-level"/);
    write(`defense: none\npeer: [10.77.0.2=127.0.0.1:${old.port}, 10.77.0.256]`);
    await hangUp(daemon, /keeps the settings that it has: a.yaml:5/);
    write('identity: later.id\npeer: 10.77.0.2');
    await hangUp(daemon, /keeps the settings that it has: .*needs an --identity/);

    for (const neighbor of [old, added]) await neighbor.send(reply('10.77.0.9', 7), port);
    await until(async () => (await counters()).received > 0 && added.heard.length > 0);
    expect(await counters()).toMatchObject({ received: 1, strangers: 1 });
    expect(await box.ask('a.sock', 'routes')).toContainEqual(
      expect.objectContaining({ destination: '10.77.0.9', nextHop: '10.77.0.3' }),
    );
    expect(await box.ask('a.sock', 'status')).toMatchObject({ defense: 'none' });
  });

  test('takes a revocation though the config file is bad, and refuses an older directory', async ({ box }) => {
    const authority = issueIdentities(box, 1, 2);
    const older = readFileSync(box.path('ca/directory.json'));
    box.write('a.yaml', 'address: 10.77.0.1\nlisten: 127.0.0.1:0\nidentity: 1.id\n');
    const daemon = await box.daemon('--config=a.yaml');

    box.write('a.yaml', '[');
    authority.revoke(2);
    await hangUp(daemon, /(new edition of the authority’s directory: |still has edition )3.*keeps the settings/s);
    box.write('ca/directory.json', older);
    await hangUp(daemon, /keeps the directory that it has: .* older than the 3 in use/);
  });

  test('that comes while the program is still being loaded takes effect once it is up', async ({ box }) => {
    // Among the first things that the program reads is its own version.
    const early = box.write(
      'early.cjs',
      `const fs = require('node:fs'), { readFileSync } = fs;
      fs.readFileSync = (path, ...rest) => {
        if (String(path).endsWith('package.json')) process.kill(process.pid, 'SIGHUP');
        return readFileSync(path, ...rest);
      };`,
    );
    const daemon = box.start([...MESHWARDD, ...(await loneDaemon(box)).flags], { NODE_OPTIONS: `-r ${early}` });
    await daemon.says(/is up.*has reloaded its peers: no change/s);
    expect((await daemon.stop()).status).toBe(0);
  });
});
