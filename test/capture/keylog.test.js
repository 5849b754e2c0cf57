import { appendFileSync, chmodSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseAddress } from '../../src/base/address.ts';
import { KeyLogReader, MAX_SESSIONS } from '../../src/capture/keylog/reader.ts';
import { formatLine } from '../../src/runtime/keylog/format.ts';
import { KeyLogWriter } from '../../src/runtime/keylog/writer.ts';
import { writeFiles } from '../support/files.js';

const [A, B] = ['10.77.0.1', '10.77.0.7'].map(parseAddress);
const keysOf = (id) => ({
  id,
  initiator: A,
  responder: B,
  initiatorKey: Buffer.alloc(32, 0xa0 + (id % 16)),
  responderKey: Buffer.alloc(32, 0xb0 + (id % 16)),
});
const [ONE, TWO] = [1, 2].map((id) => formatLine(keysOf(id)));
const forth = (reader, session) => reader.keyFor({ source: A, destination: B, session });
const back = (reader, session) => reader.keyFor({ source: B, destination: A, session });

function append(path, ...ids) {
  const writer = new KeyLogWriter(path, expect.unreachable);
  for (const id of ids) writer.add(keysOf(id));
  writer.close();
}

describe('the writer', () => {
  test('makes a file that only its owner can read', () => {
    const path = `${writeFiles({ other: '' })}.keys`;
    append(path, 1, 2);
    expect([statSync(path).mode & 0o777, readFileSync(path, 'utf8')]).toEqual([0o600, ONE + TWO]);
  });

  test('appends to an existing log, takes others’ rights away, and ends a line that was cut off', () => {
    const path = writeFiles({ keys: ONE.slice(0, 50) });
    chmodSync(path, 0o666);
    append(path, 2);
    expect([statSync(path).mode & 0o777, readFileSync(path, 'utf8')]).toEqual([0o600, `${ONE.slice(0, 50)}\n${TWO}`]);
  });

  test('refuses another kind of file, a folder and a missing folder, and changes nothing', () => {
    const path = writeFiles({ 'line.yaml': '# A scenario\nnodes: [a, b]\n' });
    const before = statSync(path);
    expect(() => append(path)).toThrow(/cannot write .*line\.yaml: it exists, and is no key log/);
    expect(() => append(dirname(path))).toThrow(/name an ordinary file/);
    expect(() => append(`${dirname(path)}/none/keys`)).toThrow(/no such file or folder/);
    expect(statSync(path)).toMatchObject({ mode: before.mode, size: before.size });
  });
});

describe('the reader', () => {
  test('reads the sample of version 1', () => {
    const reader = new KeyLogReader('test/samples/keylog-1.txt');
    const starts = [forth, back].map((way) => way(reader, 1790537342).toString('hex', 0, 4));
    expect([starts, reader.notes()]).toEqual([['38b2b5c0', '7a15e9a6'], []]);
  });

  test.for([
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['comments and blank lines', (text) => `# clés\n\n${text.replaceAll('\n', ' # ours\n \n')}`],
    ['tabs and capitals', (text) => text.replaceAll(' ', '\t').toUpperCase()],
    ['no last line end', (text) => text.trimEnd()],
  ])('reads a file with %s', ([, change]) => {
    const reader = new KeyLogReader(writeFiles({ keys: change(ONE + TWO) }));
    expect([forth(reader, 1), back(reader, 2)]).toEqual([keysOf(1).initiatorKey, keysOf(2).responderKey]);
    expect(reader.notes()).toEqual([]);
  });

  test('follows a file that is missing, empty, half written, whole, and then begun anew', () => {
    const path = writeFiles({ keys: '' });
    rmSync(path);
    const reader = new KeyLogReader(path, true);
    expect([forth(reader, 1), reader.notes()]).toEqual([undefined, [expect.stringMatching(/does not exist/)]]);
    for (const part of ['', ONE.slice(0, -2)]) {
      appendFileSync(path, part);
      expect(forth(reader, 1)).toBeUndefined();
    }
    expect(reader.notes()).toEqual([expect.stringMatching(/is cut off in line 1$/)]);
    appendFileSync(path, `${ONE.slice(-2)}\n\n`);
    expect(back(reader, 1)).toEqual(keysOf(1).responderKey);
    writeFileSync(path, TWO);
    expect([forth(reader, 2), reader.notes()]).toEqual([keysOf(2).initiatorKey, []]);
  });

  test('skips and counts bad lines, without quoting them', () => {
    const path = writeFiles({ keys: `${ONE.slice(0, -9)}\n${TWO}${ONE.replace('_1', '_2')}${'x'.repeat(200_000)}\n` });
    const reader = new KeyLogReader(path);
    expect([forth(reader, 1), forth(reader, 2)]).toEqual([undefined, keysOf(2).initiatorKey]);
    expect(reader.notes()).toEqual([
      `skipped 2 lines of ${path} with no session’s keys; the first is line 1`,
      `skipped 1 line of ${path} with a format that needs a later Meshward; the first is line 3`,
    ]);
  });

  test('refuses a file that is missing, or no key log', () => {
    const path = writeFiles({ keys: '\nnodes: [a]\n' });
    expect(() => new KeyLogReader(path)).toThrow(/has no key to use: line 2/);
    expect(() => new KeyLogReader(`${path}.gone`)).toThrow(/no such file/);
  });

  test('forgets the first sessions of a file that has too many', () => {
    const lines = Array.from({ length: MAX_SESSIONS + 1 }, (_, id) => ONE.replace(' 1 ', ` ${id} `));
    const reader = new KeyLogReader(writeFiles({ keys: lines.join('') }));
    expect([0, 1, MAX_SESSIONS].map((id) => forth(reader, id) !== undefined)).toEqual([false, true, true]);
  });
});
