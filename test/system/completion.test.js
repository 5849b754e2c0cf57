/** Tab, pressed in real shells on a terminal. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect } from 'vitest';
import { printable } from '../../src/base/errors.ts';
import { needTool } from '../support/requirements.js';
import { MESHWARD, MESHWARDD, test, until } from '../support/sandbox.js';

const ZSH = 'bindkey -e; autoload compinit';
const SHELLS = [
  ['bash', 'bash --norc', 'eval "$(meshward completion bash)"'],
  ['zsh', 'zsh -f', `${ZSH}; compinit -u -D; eval "$(SHELL=/bin/zsh meshward completion)"`],
  ['zsh, from $fpath', 'zsh -f', `${ZSH}; meshward completion zsh > ~/bin/_meshward; fpath+=(~/bin); compinit -u -D`],
  ['fish', 'fish --no-config', 'meshward completion fish | source'],
];

const ODD_FILES = ['odd $(touch run) `touch run` *\'".yaml', 'grid of mine; touch run.yaml', 'comma,colon:is=.pcap'];

/** What is typed before Tab, and the last word that the program then gets. */
const CASES = [
  ['meshward repr', 'reproduce'],
  ['meshward ca rev', 'revoke'],
  ['meshward sim five', 'five-black-holes'],
  ['meshward sim demo --def', '--defense'],
  ['meshward sim demo --defense none,sp', 'none,spaodv'],
  ['meshward sim demo --defense=sp', '--defense=spaodv'],
  ['meshward matrix --defense=receipts:resend=false,sp', '--defense=receipts:resend=false,spaodv'],
  ['meshward sim --pcap "a b" --attack dropper:drop=0.1 late', 'late-black-hole'],
  ['meshward sim od', ODD_FILES[0]],
  ['meshward sim grid\\ ', ODD_FILES[1]],
  ['meshward decode comma,', ODD_FILES[2]],
  ['meshward sim demo --pcap=com', `--pcap=${ODD_FILES[2]}`],
  ['meshward sim demo --seed od', 'od'],
  ['meshwardd --ide', '--identity'],
  ['meshwardd --peer 10.77.0.2=b:654 --defense rec', 'receipts'],
  // A ready scenario and a file both fit, so only what they share is added.
  ['meshward sim gr', 'grid'],
  ['meshward sim --plugin plugin.mjs --defense sp', 'spaodv'],
];

/** Returns a function that presses keys, and gives the words of the `show` that they run. */
function terminal(box, command) {
  const programs = {
    meshward: `exec '${MESHWARD.join("' '")}' "$@"`,
    meshwardd: `exec '${MESHWARDD.join("' '")}' "$@"`,
    show: `printf '%s\\n' "$@" > ~/showing && mv ~/showing ~/shown`,
  };
  for (const [name, line] of Object.entries(programs))
    chmodSync(box.write(`bin/${name}`, `#!/bin/sh\n${line}\n`), 0o755);
  const env = {
    PATH: `${box.path('bin')}:${process.env.PATH}`,
    HOME: box.folder,
    TERM: 'vt100',
    LANG: 'C.UTF-8',
    HISTFILE: '',
  };
  const child = spawn('script', ['-qc', command, '/dev/null'], { cwd: box.path('work'), env });
  const closed = once(child, 'close');
  box.cleanups.push(() => child.kill() && closed);
  let screen = '';
  child.stdout.on('data', (chunk) => {
    screen += chunk;
  });
  return async (keys) => {
    child.stdin.write(`${keys}\n`);
    await until(() => existsSync(box.path('shown'))).catch(() =>
      expect.fail(`The terminal shows:\n${printable(screen.replaceAll('\0', ''))}`),
    );
    const words = readFileSync(box.path('shown'), 'utf8').trimEnd().split('\n');
    rmSync(box.path('shown'));
    return words;
  };
}

test.for(SHELLS)('%s completes names and odd files, and runs nothing', async ([, command, setUp], { box, skip }) => {
  needTool(skip, command.split(' ')[0]);
  needTool(skip, 'script', 'bsdutils');
  for (const name of ODD_FILES) box.write(`work/${name}`, '');
  box.write('work/plugin.mjs', "(await import('node:fs')).writeFileSync('run', '');");
  const press = terminal(box, command);
  await press(`${setUp}; show ready`);
  // Ctrl-A goes back to the line's start.
  for (const [typed, word] of CASES) expect.soft((await press(`${typed}\t\x01show `)).at(-1), typed).toBe(word);
  expect(readdirSync(box.path('work')).sort()).toEqual([...ODD_FILES, 'plugin.mjs'].sort());
});
