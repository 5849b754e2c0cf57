/** A plug-in's code: its file, and the files that it imports by a relative path. */
import { createHash } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*(['"`])(\.\.?\/.+?)\1/g;

/** The text of each of those files, by its path. */
export function sourcesOf(file: string): Map<string, string> {
  const sources = new Map<string, string>();
  const urls = new Set([pathToFileURL(file).href]);
  for (const url of urls) {
    try {
      const text = readFileSync(new URL(url), 'utf8');
      const home = pathToFileURL(realpathSync(new URL(url)));
      sources.set(fileURLToPath(url), text);
      for (const [, , path = ''] of text.matchAll(RELATIVE_IMPORT)) urls.add(new URL(path, home).href);
    } catch {
      // A comment may name a file that is not there. If the code does, importing it will say so.
    }
  }
  return sources;
}

/** A hash of the code that is the same on every machine, wherever the files lie. */
export function codeDigest(file: string): string {
  const texts = [...sourcesOf(file).values()].map((text) => text.replaceAll('\r\n', '\n'));
  return createHash('sha256').update(JSON.stringify(texts)).digest('hex');
}
