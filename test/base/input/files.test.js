import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { BadInput } from '../../../src/base/errors.ts';
import { planFromText, sample } from '../../support/imports.js';

const SAMPLES = ['walk.ns_movements', 'walk.movements', 'cbr.tcl', 'flows.txt', 'netjson.json', 'meshnet.json'];
const utf16 = (text) => Buffer.from(text, 'utf16le');
const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');

function expectRefusal(content, line, cause) {
  expect(() => planFromText(content)).toThrow(
    expect.objectContaining({ constructor: BadInput, message: expect.stringMatching(`input${line}: .*${cause}`) }),
  );
}

describe.each([...SAMPLES, 'generated.yaml'])('%s gives the same plan', (name) => {
  const text = sample(name);
  test.each([
    ['with a byte-order mark', `\ufeff${text}`],
    ['in UTF-16', utf16(`\ufeff${text}`)],
    ['in big-endian UTF-16 without a mark', utf16(text).swap16()],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with stray spaces', `\n${text.replaceAll('\n', ' \t\n').replaceAll(/(?<=\S) /g, ' \u00a0')}`],
    ['with accents as separate characters', text.normalize('NFD')],
    ['with a comment in a legacy code page', Buffer.concat([Buffer.from('# café\n', 'latin1'), Buffer.from(text)])],
    ['inside a code fence', `\`\`\`text\n${text}\`\`\`\n`],
    ['gzipped', gzipSync(text)],
  ])('%s', (_, content) => expect(planFromText(content)).toEqual(planFromText(text)));
});

test.each([
  ['walk.ns_movements', (text) => text.toUpperCase()],
  ['cbr.tcl', (text) => text.toLowerCase()],
  ['meshnet.json', (text) => text.replaceAll(/"\w+":/g, (key) => key.toUpperCase())],
  ['meshnet.json', (text) => text.replaceAll(/: ([\d.]+)/g, ': " $1"')],
  ['netjson.json', (text) => `// exported\n${text.replace('4 }', '4, }')}`],
  ['netjson.json', (text) => Buffer.from(text, 'latin1')],
])('%s gives the same plan when retyped (%#)', (name, retype) => {
  expect(planFromText(retype(sample(name)))).toEqual(planFromText(sample(name)));
});

test.each([
  ['walk.ns_movements', '100.5', '100,5', 5, 'has a comma'],
  ['walk.ns_movements', '400.0 10.0', '400.0 -1', 11, 'out of range for a speed'],
  ['walk.ns_movements', '$god_ set-dist 0 1 1', 'source other.tcl', 9, 'not "source other.tcl"'],
  ['walk.movements', ' 160.0', '', 2, '5 numbers do not make groups'],
  ['walk.movements', '15.0', '4.0', 2, 'goes back in time'],
  ['cbr.tcl', '0.25', 'often', 8, 'expected a time'],
  ['cbr.tcl', '$ns_ connect', '#', 6, 'not attached and connected'],
  ['meshnet.json', '0.75', '75', 4, 'a quality from 0 to 1'],
  ['netjson.json', '"target": "tower",', '', 9, 'target: missing'],
  ['generated.yaml', 'waypoint', 'waypont', 3, 'did you mean "waypoint"'],
  ['generated.yaml', 'pause: 2s', 'minSpeed: 11', 6, 'above the greatest'],
  ['generated.yaml', '25%', '14', 11, '14 wanted, but only 13'],
  ['generated.yaml', 'duration: 60s', 'movement: m', 1, 'keep one of the two'],
])('%s with %j as %j is refused with its line and cause', (name, right, wrong, line, cause) => {
  expectRefusal(sample(name).replace(right, wrong), `:${line}`, cause);
});

test('an id in a legacy code page is refused, since its letters are a guess', () => {
  expectRefusal(Buffer.from(sample('meshnet.json'), 'latin1'), ':2', 'legacy code page');
});

test('a file that is named but missing is refused where it is named', () => {
  expectRefusal('seed: 1\nmovement: gone.mov', ':2', 'gone.mov: cannot read it: no such file');
});

test.each([
  ['a scenario’s size', () => `nodes: [a]\n#${' '.repeat(4 << 20)}`, '', 'limit of 4 MB'],
  ['unzipped size', () => Buffer.concat(Array(129).fill(gzipSync(Buffer.alloc(1 << 20)))), '', 'limit of 128 MB'],
  ['nesting in JSON', () => `{"links":\n${'['.repeat(100_000)}`, ':2', 'nested more than 32'],
  ['nesting by indentation', () => lines(40, (n) => `${' '.repeat(n)}a:`), ':33', 'nested more than 32'],
  ['keys', () => lines(1001, (n) => `k${n}: 1`), ':1', 'more than 1000 keys'],
  ['aliases that hold themselves', () => 'radio: &a { <<: *a }', ':1', 'aliases expand'],
  ['generated nodes', () => 'generate: { name: grid, rows: 20000, columns: 20000 }', ':1', 'limit is 20000'],
  ['waypoints', () => 'generate: { name: waypoint, area: 0.001, speed: 1000 }', ':1', '2000000 waypoints'],
  ['ns-2 nodes', () => lines(20_001, (n) => `$node_(${n}) set X_ 1`), ':20001', 'more than 20000 nodes'],
  ['BonnMotion nodes', () => lines(20_001, () => '0 1 1'), ':20001', 'more than 20000 nodes'],
])('the limit on %s holds', (_, content, line, cause) => expectRefusal(content(), line, cause));
