import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { MESHWARD, ROOT, test } from '../support/sandbox.js';

test.concurrent('the conductor’s mounts alone hold all that a scenario needs', async ({ box }) => {
  cpSync(join(ROOT, 'test/samples/import'), box.path('data'), { recursive: true });
  box.write('work/s.yaml', 'movement: ../data/walk.ns_movements\ntraffic: ..\\data\\cbr.tcl\nduration: 6');
  const { services } = parse(await box.output([...MESHWARD, 'compose', 'work/s.yaml']), { version: '1.1' });
  const { command, volumes } = services.conductor;
  for (const { source, target } of volumes.filter(({ type }) => type === 'bind'))
    cpSync(source, box.path('container', target));
  expect(await box.results('sim', box.path('container', command[1]))).toMatchObject([{ sent: 10, delivered: 10 }]);
});
