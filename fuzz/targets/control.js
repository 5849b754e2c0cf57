/** The control channel, in pieces of the size that the first byte gives, while a call of our own waits. */
import assert from 'node:assert';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Channel } from '../../src/runtime/control/channel.ts';
import { accepts } from '../files.js';

export const seeds = () =>
  [
    '{"id":1,"command":"echo","request":{"destination":"10.77.0.3","timeoutMs":5000}}\n{"id":1,"result":[{"to":1}]}',
    '{"id":"a","command":"nope"}\n{"notice":{"at":1,"event":{"from":"10.0.0.1"}}}\n{"id":1,"error":"no"}\n',
  ].map((lines) => Buffer.from(`\x10${lines}`));

export async function run(bytes) {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const channel = new Channel(input, output);
  channel.serve({ echo: (request) => request });
  const [said, call] = [text(output), accepts(() => channel.call('status'))];
  const size = 1 + bytes[0];
  for (let at = 1; at < bytes.length; at += size) input.write(bytes.subarray(at, at + size));
  input.end();
  await Promise.all([channel.closed, call]);
  channel.end();
  const lines = (await said).trimEnd().split('\n');
  for (const line of lines) assert.equal(typeof JSON.parse(line), 'object');
  return lines.length > 1;
}
