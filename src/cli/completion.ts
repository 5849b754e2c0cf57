import { basename } from 'node:path';
import { BadInput } from '../base/errors.ts';
import { choice } from '../base/input/schema.ts';
import { check, labelled } from '../base/input/source.ts';
import { SCRIPTS } from '../runtime/usage/shells.ts';
import type { Command } from './command.ts';

const SHELLS = Object.keys(SCRIPTS) as (keyof typeof SCRIPTS)[];

export const completion: Command = {
  command: 'completion [shell]',
  describe: 'Print the script that completes meshward and meshwardd in a shell',
  builder: (yargs) =>
    yargs
      .positional('shell', { type: 'string', describe: `One of ${SHELLS.join(', ')}; the default is that of $SHELL` })
      .example('eval "$($0 completion bash)"', 'In ~/.bashrc')
      .example('eval "$($0 completion zsh)"', 'In ~/.zshrc, after compinit')
      .example('$0 completion fish | source', 'In ~/.config/fish/config.fish'),
  handler(flags) {
    const shell = flags.shell ?? SHELLS.find((name) => name === basename(process.env.SHELL ?? ''));
    if (shell === undefined) throw new BadInput(`$SHELL is none of ${SHELLS.join(', ')}; name one of them`);
    process.stdout.write(SCRIPTS[check(labelled('completion', shell), choice(SHELLS, 'shell'))]);
  },
};
