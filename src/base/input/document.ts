/** Reads a YAML or JSON file. */
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  visit,
} from 'yaml';
import { BadInput, causeOf, printable, quote } from '../errors.ts';
import { fold } from './names.ts';
import type { KeyPath, Source } from './source.ts';
import { certainText, MEGABYTE, openText, type TextFile, tooLarge } from './text-file.ts';

const MAX_MEGABYTES = 4;
const MAX_DATA_MEGABYTES = 32;
const MAX_NESTING = 32;
const MAX_KEYS = 1000;
const MAX_ALIAS_USES = 10_000;

export function readDocument(file: string): Source {
  return parseFile(openText(file, MAX_MEGABYTES));
}

export function parseFile(input: TextFile): Source {
  if (input.text.length > MAX_MEGABYTES * MEGABYTE) throw tooLarge(input.file, MAX_MEGABYTES);
  return parseText(input.file, certainText(input));
}

/**
 * For large JSON that a program wrote; numbers stay numbers. The YAML parser, far slower, reads it only to find a line,
 * or if it is not strictly JSON.
 */
export function parseData(input: TextFile): Source {
  const { file, text } = input;
  const small = text.length <= MAX_MEGABYTES * MEGABYTE;
  const locate = (path: KeyPath) => (small ? parseText(file, text).locate(path) : file);
  if (text.length > MAX_DATA_MEGABYTES * MEGABYTE) throw tooLarge(file, MAX_DATA_MEGABYTES);
  refuseDeepJson(file, text);
  try {
    return { value: JSON.parse(text), locate, file };
  } catch (error) {
    // The second byte of a letter in a legacy code page can be a backslash.
    if (small) return parseText(file, certainText(input));
    throw new BadInput(`${file}: ${printable(causeOf(error))}`);
  }
}

function refuseDeepJson(file: string, text: string): void {
  let [line, depth, quoted] = [1, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '\n') [line, quoted] = [line + 1, false];
    else if (character === '"') quoted = !quoted;
    else if (quoted) at += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_NESTING) throw tooDeep(file, line);
  }
}

function tooDeep(file: string, line: number): BadInput {
  return new BadInput(`${file}:${line}: nested more than ${MAX_NESTING} deep`);
}

/** Every scalar stays text, for the schema to read: so `007` and `no` can be names, and `"5"` a number. */
function parseText(file: string, text: string): Source {
  refuseDeepNesting(file, text);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    schema: 'failsafe',
    customTags: ['null'],
    merge: true,
    // The parser's own check takes quadratic time.
    uniqueKeys: false,
    lineCounter,
    prettyErrors: false,
    logLevel: 'error',
  });
  const at = (offset: number) => `${file}:${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw tooDeep(file, lineCounter.linePos(error.pos[0]).line);
  if (error) {
    const cause = error.code === 'MULTIPLE_DOCS' ? 'a second document starts here' : error.message;
    throw new BadInput(`${at(Math.min(error.pos[0], Math.max(0, text.trimEnd().length - 1)))}: ${cause}`);
  }
  if (!document.contents) throw new BadInput(`${file}:1: the file is empty`);
  visit(document, {
    Map(_, map, parents) {
      if (parents.filter(isCollection).length >= MAX_NESTING)
        throw tooDeep(file, lineCounter.linePos(startOf(map)).line);
      if (map.items.length > MAX_KEYS) throw new BadInput(`${at(startOf(map))}: more than ${MAX_KEYS} keys`);
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        const name = isScalar(key) ? key.value : key;
        if (seen.has(name))
          throw new BadInput(`${at(startOf(key))}: ${quote(name)} is given twice; keys must be unique`);
        seen.add(name);
      }
    },
    // A key left blank is more likely a slip than a wish for the default, which `null` asks for.
    Scalar(_, scalar) {
      if (scalar.source === '') scalar.value = '';
    },
  });
  try {
    const value = document.toJS({ maxAliasCount: MAX_ALIAS_USES });
    return { value, locate: (path) => at(offsetOf(document, path)), file };
  } catch (cause) {
    const alias = /alias.*: (\S+)$/.exec(causeOf(cause))?.[1];
    const excess = `its aliases expand more than ${MAX_ALIAS_USES} times`;
    throw new BadInput(`${at(Math.max(0, text.indexOf(`*${alias ?? ''}`)))}: ${alias ? causeOf(cause) : excess}`);
  }
}

/** The parser recurses, so depth is measured first, on the tokens. */
function refuseDeepNesting(file: string, text: string): void {
  let [line, brackets, blocks] = [1, 0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') brackets++;
    else if (token === ']' || token === '}') brackets--;
    else if (token === '-' || token === '?') blocks++;
    else if (token.includes('\n')) [line, blocks] = [line + token.split('\n').length - 1, 0];
    if (brackets + blocks > MAX_NESTING) throw tooDeep(file, line);
  }
}

function startOf(node: unknown): number {
  return isNode(node) ? (node.range?.[0] ?? 0) : 0;
}

/** The start of the deepest part of the path that the document has. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = startOf(node);
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    let marker: unknown;
    if (isSeq(node)) marker = node = node.items[Number(step)];
    else if (isMap(node)) {
      const pair = node.items.find(({ key }) => isScalar(key) && fold(String(key.value)) === fold(String(step)));
      [marker, node] = [pair?.key, pair?.value];
    }
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
