/** The programs' declarations, and every command in them. */
import { DAEMON } from '../../daemon/flags.ts';
import { loadProgram } from '../../src/cli/program.ts';
import { positionAfter } from '../../src/runtime/usage/command.ts';

export const PROGRAMS = [await loadProgram(), DAEMON];

function positionsFrom(program, words) {
  const position = positionAfter(program, words);
  return [
    position,
    ...(position.command.commands ?? []).flatMap(({ name }) => positionsFrom(program, [...words, name])),
  ];
}

export const COMMANDS = PROGRAMS.flatMap((program) => positionsFrom(program, []));

export function programNamed(name) {
  return PROGRAMS.find((program) => program.name === name);
}
