/** The files that come with the package. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BadInput } from './errors.ts';
import { findName, unknownName } from './input/names.ts';

/** This module runs from src/ in tests, and from a folder in dist/src/ otherwise. */
const ROOT = new URL(
  existsSync(new URL('../../package.json', import.meta.url)) ? '../../' : '../../../',
  import.meta.url,
);

/** The path of a file that comes with the package, wherever it is installed. */
export function packageFile(relative: string): string {
  return fileURLToPath(new URL(relative, ROOT));
}

const READY_FOLDERS = {
  scenario: ['scenarios', 'scenarios/large'],
  experiment: ['scenarios/experiments'],
  paper: ['scenarios/papers'],
};

export type ReadyKind = keyof typeof READY_FOLDERS;

/** The paths of the ready files of one kind, by their names. */
function readyFiles(kind: ReadyKind): Map<string, string> {
  const files = READY_FOLDERS[kind].flatMap((folder) =>
    readdirSync(packageFile(folder)).flatMap((file) => (file.endsWith('.yaml') ? `${folder}/${file}` : [])),
  );
  return new Map(files.map((file) => [stemOf(file), packageFile(file)]));
}

export function readyNames(kind: ReadyKind): string[] {
  return [...readyFiles(kind).keys()];
}

/** Takes `name` for the file at `path` if there is one, and otherwise for the name of a ready file. */
export function findFile(name: string, kind: ReadyKind, path = name): string {
  if (isFile(path) || /[./\\]/.test(name)) return path;
  const files = readyFiles(kind);
  const found = findName(name, [...files.keys()]);
  if (found) return files.get(found) as string;
  throw new BadInput(`${name}: no such file, and an ${unknownName(`ready ${kind}`, name, [...files.keys()])}`);
}

/** A pipe counts as a file. */
export function isFile(path: string): boolean {
  return existsSync(path) && !statSync(path).isDirectory();
}

/** A file's name without its folder and its ending. */
export function stemOf(path: string): string {
  return basename(path).replace(/(?<=.)\.[^.]*$/, '');
}
