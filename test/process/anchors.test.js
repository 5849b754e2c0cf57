import { expect } from 'vitest';
import { STATUS } from '../../src/defenses/backbone/messages.ts';
import { issueIdentities } from '../support/identities.js';
import { runUntil } from '../support/lab.js';
import { planOf } from '../support/network.js';
import { BUILT_IN } from '../support/registry.js';
import { test, until } from '../support/sandbox.js';

test.concurrent('a daemon’s defense is told the position, battery and anchors of its flags', async ({ box }) => {
  issueIdentities(box, 1);
  const neighbor = await box.endpoint();
  const link = ['--address=10.77.0.1/24', '--listen=127.0.0.1:0', `--peer=10.77.0.2=127.0.0.1:${neighbor.port}`];
  const situation = ['--anchors=10.77.0.9,10.77.0.1', '--position=120,45', '--battery=60%'];
  await box.daemon(...link, ...situation, '--defense=backbone', '--identity=1.id');

  const codec = BUILT_IN.codecFor({ name: 'backbone', options: {} });
  const status = await until(() =>
    neighbor.heard.flatMap((bytes) => codec.decode(bytes).extensions ?? []).findLast(STATUS.is),
  );
  expect(status).toMatchObject({ cluster: 1, battery: 153, place: { located: true, x: 120, y: 45 } });
});

test.concurrent('`run` starts the sniffers that it adds, and they block a black hole', async () => {
  const nodes = [
    { name: 'a', at: [0, 0] },
    { name: 'b', at: [200, 0] },
    { name: 'm', at: [0, 100], attack: 'blackhole' },
  ];
  const scenario = { duration: 60, defense: 'ids:threshold=2', nodes, flows: [{ from: 'a', to: 'b' }] };
  const result = await runUntil(planOf(scenario), ({ blocked }) => blocked.length > 0);
  expect(result.blocked).toMatchObject([{ node: 'm' }]);
});
