/** The programs' declarations, and every command in them. */
import { DAEMON } from '../../daemon/flags.ts';
import { loadProgram } from '../../src/cli/program.ts';
import { outlineOf } from '../../src/runtime/usage/outline.ts';

export const PROGRAMS = [await loadProgram(), DAEMON];

const withThoseBelow = (outline) => [outline, ...outline.commands.flatMap(withThoseBelow)];

export const COMMANDS = PROGRAMS.flatMap((program) => withThoseBelow(outlineOf(program)));

export function programNamed(name) {
  return PROGRAMS.find(({ command }) => command === name);
}
