import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { composeFile } from '../../../src/testbed/compose/compose-file.ts';
import { planOf } from '../../support/network.js';

const scenarioWith = (node, more) => ({ nodes: ['a', 'b', { name: 'm', ...node }], ...more });

function composed(scenario) {
  const setup = { context: '.', words: [], mounts: [], plugins: { paths: [], mounts: [] } };
  return parse(composeFile(planOf(scenario, { hasDocker: true }), setup), { version: '1.1' }).services;
}

test('a node’s image becomes a service that knows its address, and whose command stays text', () => {
  const { m } = composed(scenarioWith({ image: 'python:3-slim', command: ['echo', '$HOME', '', ' x ', 7] }));
  expect(m).toMatchObject({ image: 'python:3-slim', command: ['echo', '$$HOME', '', ' x ', '7'] });
  expect(m.environment).toEqual({
    MESHWARD_ADDRESS: '10.77.0.3',
    MESHWARD_INTERFACE: 'radio0',
    MESHWARD_BROADCAST: '10.77.255.255',
    MESHWARD_PORT: '654',
  });
  expect(composed(scenarioWith({ image: 'x', insider: true })).m.environment).toHaveProperty('MESHWARD_IDENTITY');
});

test.for([
  [{ image: '--privileged' }, {}, 'nodes[2].image: expected the name of a Docker image'],
  [{ image: 'x', attack: 'dropper' }, {}, 'keep one of the two'],
  [{ command: 'true' }, {}, 'nodes[2].command: it is for a node with an `image`'],
  [{ insider: true }, {}, 'nodes[2].insider: it is for a node with an `image`'],
  [{ image: 'x' }, { flows: [{ from: 'a', to: 'm' }] }, 'neither an end of a flow nor an anchor'],
])('%j is refused, with %j', ([node, more, words]) => {
  expect(() => composed(scenarioWith(node, more))).toThrow(words);
});

test('only Compose runs an image; elsewhere an attack can take its place', () => {
  const scenario = scenarioWith({ image: 'x' });
  expect(() => planOf(scenario)).toThrow('only `meshward compose` can run an image');
  expect(planOf(scenario, { attack: { name: 'dropper', options: {} } }).nodes[2].attack.name).toBe('dropper');
});

test('each name that a host can have leads to one node’s mesh address', () => {
  expect(composed({ nodes: ['a', 'A', 'Relay', 'x: y', 'localhost', 'capture'] }).a.extra_hosts).toEqual([
    'a:10.77.0.1',
    'node-2:10.77.0.2',
    'node-3:10.77.0.3',
    'Relay:10.77.0.3',
    'node-4:10.77.0.4',
    'node-6:10.77.0.6',
    'capture:10.77.0.6',
  ]);
});
