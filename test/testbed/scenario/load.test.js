import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../../src/base/package-file.ts';
import { findScenario } from '../../../src/testbed/scenario/load.ts';
import { writeFiles } from '../../support/files.js';

test('a ready scenario is found in any spelling', () => {
  expect(findScenario('Waypoint_50')).toBe(packageFile('scenarios/large/waypoint-50.yaml'));
});

test('a file in the working folder hides the ready scenario of its name, and a folder does not', () => {
  const before = process.cwd();
  process.chdir(dirname(writeFiles({ arena: '' })));
  onTestFinished(() => process.chdir(before));
  mkdirSync('demo');
  expect(['arena', 'demo'].map(findScenario)).toEqual(['arena', packageFile('scenarios/demo.yaml')]);
});
