/** Matches the names that people type with the names that exist. */
import { quote } from '../errors.ts';

/** `ttlStart`, `TTL_START` and `ttl-start` all fold to the same text. */
export function fold(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

export function findName<T extends string>(typed: string, names: readonly T[]): T | undefined {
  const folded = fold(typed);
  return names.find((name) => name === typed) ?? names.find((name) => fold(name) === folded);
}

/** The message for a name that does not exist, with the nearest one that does. */
export function unknownName(what: string, typed: string, names: readonly string[]): string {
  const wanted = fold(typed).slice(0, 64);
  const [nearest] = names
    .map((name) => ({ name, distance: editDistance(wanted, fold(name)) }))
    .sort((a, b) => a.distance - b.distance);
  const start = `unknown ${what} ${quote(typed)}`;
  if (!nearest) return `${start}: there is none to choose from`;
  const close = nearest.distance <= Math.max(1, Math.ceil(wanted.length / 3));
  if (close || names.length > 30) return `${start}; did you mean ${quote(nearest.name)}?`;
  return `${start}; did you mean ${quote(nearest.name)}? The choices: ${names.join(', ')}`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const change = (row[j] as number) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(change, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}
