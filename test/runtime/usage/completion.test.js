import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { ATTACKS } from '../../../src/attacks/list.ts';
import { DEFENSES } from '../../../src/defenses/list.ts';
import { answer, helpRequestIn } from '../../../src/runtime/usage/help-request.ts';
import { COMMANDS, programNamed } from '../../support/commands.js';

/** What is offered at the end of the line. `FILES` stands for the names that the shell adds. */
function offered(line) {
  const [program, ...words] = line.split(' ');
  const text = answer(programNamed(program), helpRequestIn(['--complete', ...words]));
  const [kind, ...rows] = text.trimEnd().split('\n');
  return [...rows.map((row) => row.split('\t')[0]), ...(kind === 'files' ? ['FILES'] : [])];
}

test.each([
  ['meshward co', ['compose', 'completion']],
  ['meshward ca re', ['revoke', 'request']],
  ['meshward ctl --control status tr', ['trace']],
  ['meshward ctl ping --co', ['--count', '--control']],
  ['meshward ctl status --co', ['--control']],
  ['meshward ctl ping ', []],
  ['meshward sim --json --seed 3 five', ['five-black-holes', 'FILES']],
  ['meshward sim demo --defense none,sp', ['spaodv']],
  ['meshward sim demo --defense=receipts:resend=false,sp', ['spaodv']],
  ['meshward sim demo --pcap ', ['FILES']],
  ['meshward sim demo --pcap=a,', ['FILES']],
  ['meshward sim demo --pcap - --dur', ['--duration']],
  ['meshward sim demo --seed ', []],
  ['meshward sim demo --json=', []],
  ['meshward sim demo --help --plugin missing.js --att', ['--attack', '--attackers']],
  ['meshward sweep mob', ['mobility', 'FILES']],
  ['meshward merge mobility a b ', ['FILES']],
  ['meshward reproduce sp', ['spaodv', 'FILES']],
  ['meshward inject black', ['blackhole']],
  ['meshward inject -f ', ['FILES']],
  ['meshward wireshark --i', ['--install']],
  ['meshward completion ', ['bash', 'zsh', 'fish']],
  ['meshwardd --log-', ['--log-level', '--log-format']],
  ['meshwardd --check --defense rec', ['receipts']],
  ['meshwardd --config ', ['FILES']],
  ['meshward nonsense ru', []],
])('%j is completed by %j', (line, expected) => {
  expect(offered(line)).toEqual(expected);
});

test('every defense, attack and ready file is offered, once', () => {
  const names = (plugins) => plugins.map(({ name }) => name);
  expect(offered('meshward matrix --defense ')).toEqual(names(DEFENSES));
  expect(offered('meshward matrix --attack ')).toEqual(['none', ...names(ATTACKS)]);
  const files = readdirSync(new URL('../../../scenarios', import.meta.url), { recursive: true });
  const ready = files.filter((file) => file.endsWith('.yaml')).map((file) => basename(file, '.yaml'));
  const all = ['run', 'sweep', 'reproduce'].flatMap((command) => offered(`meshward ${command} `).slice(0, -1));
  expect(all.sort()).toEqual(ready.sort());
});

test('whatever the help calls a file, a folder or a socket is completed as one', () => {
  const missed = COMMANDS.flatMap(({ path, flags, command }) => [
    ...flags.filter(({ requiresArg }) => requiresArg).map(({ name, describe }) => [`${path} --${name} `, describe]),
    ...Object.values(command.positionals ?? {}).map((about, at) => [`${path} ${'x '.repeat(at)}`, about]),
  ]).filter(([line, about]) => /\b(file|folder|socket)s?\b/.test(about) && !offered(line).includes('FILES'));
  expect(missed).toEqual([]);
});
