/** The programs' declarations, and every command in them. */
import { DAEMON } from '../../daemon/flags.ts';
import { loadProgram } from '../../src/cli/program.ts';
import { placeAfter } from '../../src/runtime/usage/command.ts';

export const PROGRAMS = [await loadProgram(), DAEMON];

function placesFrom(program, words) {
  const place = placeAfter(program, words);
  return [place, ...(place.command.commands ?? []).flatMap(({ name }) => placesFrom(program, [...words, name]))];
}

export const COMMANDS = PROGRAMS.flatMap((program) => placesFrom(program, []));

export function programNamed(name) {
  return PROGRAMS.find((program) => program.name === name);
}
