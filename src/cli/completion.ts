/** `meshward completion`: prints a shell's completion script. */
import { basename } from 'node:path';
import { BadInput } from '../base/errors.ts';
import { choice } from '../base/input/schema.ts';
import { check, labelled } from '../base/input/source.ts';
import type { Command } from '../runtime/usage/command.ts';
import { SCRIPTS } from '../runtime/usage/shells.ts';

const SHELLS = Object.keys(SCRIPTS) as (keyof typeof SCRIPTS)[];

export const completion: Command = {
  name: 'completion',
  describe: 'Print the script that completes meshward and meshwardd in a shell',
  positionals: { '[shell]': `One of ${SHELLS.join(', ')}; the default is that of $SHELL` },
  examples: {
    'eval "$(meshward completion bash)"': 'In ~/.bashrc',
    'eval "$(meshward completion zsh)"': 'In ~/.zshrc, after compinit',
    'meshward completion fish | source': 'In ~/.config/fish/config.fish',
  },
  handler(flags) {
    const shell = flags.shell ?? SHELLS.find((name) => name === basename(process.env.SHELL ?? ''));
    if (shell === undefined) throw new BadInput(`$SHELL is none of ${SHELLS.join(', ')}; name one of them`);
    process.stdout.write(SCRIPTS[check(labelled('completion', shell), choice(SHELLS, 'shell'))]);
  },
};
