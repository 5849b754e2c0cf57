/** The files that a scenario names, and those that stand in for one. Each is known by its content. */
import { basename, dirname, isAbsolute, join } from 'node:path';
import { BadInput } from '../../base/errors.ts';
import { parseData, parseFile } from '../../base/input/document.ts';
import { check, complain, type Source } from '../../base/input/source.ts';
import { openText, type TextFile } from '../../base/input/text-file.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { isNumbers, readBonnMotion } from './import/bonnmotion.ts';
import { firstLine } from './import/lines.ts';
import { readNs2Movement } from './import/ns2-movement.ts';
import { isTcl } from './import/tcl.ts';
import { isTopology, readTopology } from './import/topology.ts';
import { type ImportedFlow, isCbrgen, isFlowList, readTraffic } from './import/traffic.ts';
import type { Network, Note } from './network.ts';
import { type Scenario, scenarioSchema } from './schema.ts';

const MAX_MEGABYTES = 128;
const FILE_KEYS = ['topology', 'movement', 'traffic'] as const;
type FileKey = (typeof FILE_KEYS)[number];

/** A scenario; or for a topology, movement or traffic file, a scenario that names only it. */
export function readScenarioFile(file: string): Source {
  const input = openText(file, MAX_MEGABYTES);
  const standIn = (key: FileKey) => ({ value: { [key]: basename(file) }, locate: () => file, file, opened: input });
  if (isCbrgen(input.text) || isFlowList(input.text)) return standIn('traffic');
  if (isTcl(input.text) || isNumbers(input.text)) return standIn('movement');
  const data = firstLine(input.text).startsWith('{') ? parseData(input) : undefined;
  return isTopology(data?.value) ? standIn('topology') : parseFile(input);
}

/** Each file that a scenario names: as it is written there, and where that is. */
export function filesOf(source: Source, registry: Registry): { name: string; path: string }[] {
  const scenario = check(source, scenarioSchema(registry));
  return FILE_KEYS.flatMap((key) => scenario[key]?.file ?? []).map((name) => ({ name, path: pathOf(source, name) }));
}

export function importNetwork(source: Source, { topology, movement }: Scenario, note: Note): Network | undefined {
  if (topology) return readTopology(parseData(open(source, 'topology', topology.file)), topology, note);
  if (!movement) return undefined;
  const input = open(source, 'movement', movement.file);
  if (isTcl(input.text)) return readNs2Movement(input, note);
  if (isNumbers(input.text)) return readBonnMotion(input);
  throw complain(source, ['movement'], `${input.file} is neither an ns-2 nor a BonnMotion movement file`);
}

export function importTraffic(source: Source, { traffic }: Scenario, note: Note): ImportedFlow[] {
  return traffic ? readTraffic(open(source, 'traffic', traffic.file), note) : [];
}

function pathOf({ file = '.' }: Source, name: string): string {
  return isAbsolute(name) ? name : join(dirname(file), name);
}

function open(source: Source, key: FileKey, name: string): TextFile {
  if (source.opened && name === basename(source.opened.file)) return source.opened;
  try {
    return openText(pathOf(source, name), MAX_MEGABYTES);
  } catch (error) {
    throw error instanceof BadInput ? complain(source, [key], error.message) : error;
  }
}
