import { existsSync, readdirSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { issueIdentities } from '../support/identities.js';
import { test, until } from '../support/sandbox.js';

const LINK = 'listen: 127.0.0.1:0\n';

describe.concurrent('a daemon’s config file', () => {
  test('gives its settings, with paths relative to itself, and flags override it', async ({ box }) => {
    const neighbor = await box.endpoint();
    box.write(
      'etc/a.yaml',
      `address: 10.77.0.1/24\n${LINK}peer: ["10.77.0.2=127.0.0.1:${neighbor.port}"]\n` +
        'defense: spaodv\ncontrol: a.sock\nstate: kept\naodv: { helloInterval: 50ms }\n',
    );
    await box.daemon('--config=etc/a.yaml', '--address=10.77.0.7/24');

    expect(await box.ask('etc/a.sock', 'status')).toMatchObject({ address: '10.77.0.7', defense: 'spaodv' });
    expect(existsSync(box.path('etc/kept/state.json'))).toBe(true);
    const hello = await until(() => neighbor.heard[0]);
    expect([...hello.subarray(20)], 'the HELLO interval extension').toEqual([1, 4, 0, 0, 0, 50]);
  });

  test.for([
    ['a misspelt key', `address: 10.77.0.1\n${LINK}defence: spaodv\n`, /a\.yaml:3\b.*"defence".*defense/],
    ['a bad value', `${LINK}address: 10.77.0.256\n`, /a\.yaml:2\b.*an address such as 10\.77\.0\.1\/24/],
    ['a defense that lacks its anchors', `address: 10.77.0.1\n${LINK}defense: ids\n`, /needs trusted nodes.*--anchors/],
    ['half a position', `address: 10.77.0.1\n${LINK}position: 5\n`, /a\.yaml:3\b.*position/],
    ['no address', LINK, /needs an address/],
    ['neither identity nor defense', `address: 10.77.0.1\n${LINK}`, /no identity and no defense.*--defense/],
    ['no link', 'address: 10.77.0.1\n', /needs a link/],
    ['the node as its own peer', `address: 10.77.0.1\n${LINK}peer: 10.77.0.1=127.0.0.1:9\n`, /address of this node/],
  ])('with %s gives exit status 2 and the cause', async ([, content, cause], { box }) => {
    box.write('a.yaml', content);
    const outcome = await box.meshwardd('--config=a.yaml').ended;
    expect(outcome).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(cause) });
  });
});

describe.concurrent('--check', () => {
  test('prints the settings as understood, and binds and writes nothing', async ({ box }) => {
    issueIdentities(box, 1);
    const { port } = await box.endpoint();
    const peers = 'peer: [10.77.0.2=Example.invalid, 10.77.0.3]';
    box.write('a.yaml', `address: 10.77.0.1\nlisten: localhost:${port}\n${peers}\nstate: kept\ncontrol: a.sock\n`);
    const before = readdirSync(box.folder);

    const { status, stdout } = await box.meshwardd(
      '--config=a.yaml',
      '--identity=1.id',
      '--expose=tcp:22@10.77.0.2',
      '--check',
    ).ended;
    expect(status).toBe(0);
    expect(stdout).toContain('address: 10.77.0.1/24\n');
    expect(stdout).toContain('defense: receipts\n');
    expect(stdout).toContain('peer: 10.77.0.2=example.invalid:654, 10.77.0.3\n');
    expect(stdout).toContain('expose: TCP 22 to 127.0.0.1:22 for 10.77.0.2\n');
    expect(readdirSync(box.folder)).toEqual(before);
  });

  test.for([
    ['the identity of another node', ['--identity=2.id'], /identity of 10\.77\.0\.2, not of/],
    ['a damaged directory', ['--identity=1.id', '--directory=bad/state.json'], /bad.state\.json is damaged/],
    ['a defense without the identity that it needs', ['--defense=receipts'], /needs a certificate/],
    ['an MTU that no datagram can hold', ['--identity=1.id', '--tun=mesh0', '--mtu=65535'], /it is at most/],
    ['the state of a newer version', ['--defense=none', '--state=bad'], /has version 2/],
  ])('gives exit status 2 for %s', async ([, flags, cause], { box }) => {
    issueIdentities(box, 1, 2);
    box.write('bad/state.json', '{"version":2}');
    const outcome = await box.meshwardd('--address=10.77.0.1', '--listen=127.0.0.1:0', '--check', ...flags).ended;
    expect(outcome).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(cause) });
  });
});
