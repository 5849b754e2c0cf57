import { existsSync } from 'node:fs';
import { describe, expect } from 'vitest';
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
