import { completion } from './completion.ts';
import { help } from './help.ts';
import { type Declaration, outlineOf, placeAfter } from './outline.ts';
import type { Question } from './question.ts';

export function answer(program: Declaration, { kind, words }: Question): string {
  const outline = outlineOf(program);
  return kind === 'help' ? help(placeAfter(outline, words).command) : completion(outline, words);
}
