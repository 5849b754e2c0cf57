/** Says where in a user's code an error arose. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import { packageFile } from '../../base/package-file.ts';

const OUR_FOLDERS = ['dist/', 'src/'].map((folder) => pathToFileURL(packageFile(folder)).href);
const MAX_PLACES = 4;

/** The places of the stack that are in the user's code, such as `/home/me/mine.js:12:5`, the innermost first. */
function placesOf(error: unknown): string[] {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const places = [...stack.matchAll(/(?:^|^ +at |^ +at .*? \()(?:async )?(file:\/\/\S+?)((?::\d+){1,2})\)?$/gm)]
    .filter(([, url = '']) => !OUR_FOLDERS.some((folder) => url.startsWith(folder)))
    .map(([, url = '', line]) => fileURLToPath(url) + line);
  return [...new Set(places)].slice(0, MAX_PLACES);
}

export function withLocation(error: unknown): string {
  return [String(error), ...placesOf(error).map((place) => `  at ${place}`)].join('\n');
}
