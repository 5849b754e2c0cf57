import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../support/sandbox.js';

const SCENARIO = `
duration: 5s
nodes: [a, b, c, d, { name: m, attack: dropper }]
links: [[a, b], [b, c], [c, d], [a, m]]
flows: [{ from: a, to: d }]
`;

test('a matrix is simulated, written out and resumed', async ({ box }) => {
  const file = box.write('<b>.yaml', SCENARIO);
  const words = ['matrix', file, '--attack', 'none,blackhole', '--defense', 'none,SPAODV', '--seeds', '1'];
  const run = (...more) => box.meshward(...words, '--workers', '1', '--out', 'out', ...more).ended;
  const read = (name) => readFileSync(box.path('out', name), 'utf8');
  expect((await run()).stdout).toMatch(/^blackhole +100 +0 +\*100$/m);
  expect(read('summary.md')).toContain('| spaodv | 1 of 1 | 100 % | 100 % |');
  expect(read('matrix.csv')).toContain('\r\nblackhole,none,0,1,,');
  expect(read('matrix.svg')).toContain('spaodv against blackhole: *100');
  expect(read('report.html')).toContain(read('matrix.svg'));
  expect(read('report.html') + read('summary.md')).not.toContain('<b>');

  const { stdout, stderr } = await run('--json');
  expect(stderr).toContain('Reusing 4 of 4 runs');
  expect(JSON.parse(stdout).summary[1]).toMatchObject({
    defense: 'none',
    worst: { attack: 'blackhole', ofCeiling: 0 },
  });
});
