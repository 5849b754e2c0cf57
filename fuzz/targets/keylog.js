/** A key log. No message may show a key. */
import assert from 'node:assert';
import { parseAddress } from '../../src/base/address.ts';
import { BadInput } from '../../src/base/errors.ts';
import { KeyLogReader } from '../../src/capture/keylog/reader.ts';
import { filesIn, fromFile } from '../files.js';

const [source, destination] = ['10.77.0.1', '10.77.0.7'].map(parseAddress);

export const seeds = () => filesIn('test/samples', /^keylog-/);

export const run = fromFile((path) => {
  const reader = new KeyLogReader(path);
  const key = reader.keyFor({ source, destination, session: 1790537342 });
  assert.doesNotMatch(reader.notes().join().replaceAll(path, ''), /[\da-f]{16}/i);
  if (!key) throw new BadInput('the sample’s first session is missing');
  assert.equal(key.length, 32);
});
