/** Traffic files: ns-2's cbrgen, or lines of `source destination start`. */
import { quote } from '../../../base/errors.ts';
import { bitRate, duration, MAX_PACKET_BYTES, MAX_PACKET_RATE } from '../../../base/input/quantities.ts';
import type { TextFile } from '../../../base/input/text-file.ts';
import { MAX_FLOWS, type Note } from '../network.ts';
import { Lines } from './lines.ts';
import { eachCommand, isTcl, nodeNumber } from './tcl.ts';

export interface ImportedFlow {
  /** The file and line that made the flow, such as `cbr.tcl:12`. */
  readonly where: string;
  readonly from: string;
  readonly to: string;
  readonly startMs: number;
  readonly stopMs?: number;
  readonly perSecond?: number;
  readonly size?: number;
  readonly maxPackets?: number;
}

/** An agent or an application. */
interface TclObject {
  readonly line: number;
  readonly kind: string;
  readonly switches: { readonly atMs: number; readonly on: boolean }[];
  node?: number;
  agent?: TclObject;
  peer?: TclObject;
  size?: number;
  pace?: { readonly intervalMs: number } | { readonly bitsPerSecond: number };
  maxPackets?: number;
}

/** The defaults of ns-2's Application/Traffic/CBR. */
const NS2_DEFAULT = { size: 210, pace: { bitsPerSecond: 448_000 } };
const MAX_PARTS = 4 * MAX_FLOWS;

export function isCbrgen(text: string): boolean {
  return isTcl(text) && /attach-agent|create-connection/i.test(text);
}

/** BonnMotion's static nodes have three numbers a line too, but all begin with the same time. */
export function isFlowList(text: string): boolean {
  const rows = text
    .slice(0, 4096)
    .replace(/#.*/g, '')
    .trim()
    .split(/\s*\n\s*/);
  if (text.length > 4096) rows.pop();
  const cells = rows.map((row) => /^(\d+)\s+\d+\s+\S+$/.exec(row)?.[1]);
  return !cells.includes(undefined) && new Set(cells).size > 1;
}

export function readTraffic(input: TextFile, note: Note): ImportedFlow[] {
  const lines = new Lines(input);
  const flows = isTcl(input.text) ? readCbrgen(input.file, lines, note) : readFlowList(input.file, lines);
  if (flows.length === 0) lines.fail('no constant-rate flow starts in this file; for cbrgen, use `-type cbr`', 1);
  if (flows.length > MAX_FLOWS) lines.fail(`more than ${MAX_FLOWS} flows`, 1);
  return flows;
}

function readFlowList(file: string, lines: Lines): ImportedFlow[] {
  const flows: ImportedFlow[] = [];
  lines.each((content) => {
    const [from = '', to = '', start, more] = content.normalize('NFC').split(/\s+/, 4);
    if (!start || more) lines.fail(`expected cbrgen’s Tcl, or \`source destination start\`, not ${quote(content)}`);
    if (flows.length === MAX_FLOWS) lines.fail(`more than ${MAX_FLOWS} flows`);
    flows.push({ where: `${file}:${lines.line}`, from, to, startMs: lines.timeMs(start) });
  });
  return flows;
}

function readCbrgen(file: string, lines: Lines, note: Note): ImportedFlow[] {
  const senders = partsOf(lines).filter(({ switches }) => switches.length > 0);
  const others = senders.filter(({ kind }) => !kind.includes('cbr'));
  if (others[0] && others.length < senders.length)
    note(`${file}:${others[0].line}: only constant-rate flows are sent; ${others.length} of another kind left out.`);
  return senders.flatMap((part) => {
    if (!part.kind.includes('cbr')) return [];
    const { line, agent = part, size = NS2_DEFAULT.size, pace = NS2_DEFAULT.pace, maxPackets } = part;
    const [from, to] = [agent.node, agent.peer?.node];
    if (from === undefined || to === undefined) lines.fail('this source is not attached and connected to a sink', line);
    const perSecond = 'intervalMs' in pace ? 1000 / pace.intervalMs : pace.bitsPerSecond / (8 * size);
    if (perSecond > MAX_PACKET_RATE)
      lines.fail(`this source sends more than ${MAX_PACKET_RATE} packets a second`, line);
    const flow = { where: `${file}:${line}`, from: String(from), to: String(to), perSecond, size, maxPackets };
    const changes = part.switches
      .sort((a, b) => a.atMs - b.atMs)
      .filter(({ on }, index, all) => on !== (all[index - 1]?.on ?? false));
    return changes.flatMap(({ atMs, on }, at) =>
      on ? [{ ...flow, startMs: atMs, stopMs: changes[at + 1]?.atMs }] : [],
    );
  });
}

function partsOf(lines: Lines): TclObject[] {
  const parts: TclObject[] = [];
  const named = new Map<string, TclObject>();
  const part = (word = '') => named.get(word) ?? lines.fail(`${quote(word)} has not been made with \`set\``);
  const node = (word = '') => nodeNumber(word) ?? lines.fail(`expected a node such as $node_(0), not ${quote(word)}`);
  eachCommand(lines, (words, atMs, written) => {
    const [subject, verb, first, second] = words;
    if (verb === 'start' || verb === 'stop') part(subject).switches.push({ atMs: atMs ?? 0, on: verb === 'start' });
    else if (atMs !== undefined) lines.fail(`only \`start\` and \`stop\` can be timed, not ${quote(words.join(' '))}`);
    else if (subject === 'set' && first?.startsWith('[')) {
      const made: TclObject = { line: lines.line, kind: words.slice(3).join(' '), switches: [] };
      if (parts.push(made) > MAX_PARTS) lines.fail(`more than ${MAX_FLOWS} flows`);
      named.set(`$${verb}`, made);
    } else if (verb === 'attach-agent' && second) part(second).node = node(first);
    else if (verb === 'attach-agent') part(subject).agent = part(first);
    else if (verb === 'connect') part(first).peer = part(second);
    else if (verb === 'set') configure(part(subject), first, written.split(/\s+/, 5).slice(3).join(''), lines);
    else lines.fail(`expected a command that cbrgen writes, not ${quote(words.join(' '))}`);
  });
  return parts;
}

function configure(part: TclObject, key: string | undefined, written: string, lines: Lines): void {
  const value = written.replace(/["']/g, '');
  const refuse = (what: string) => lines.fail(`expected ${what}, not ${quote(value)}`);
  if (key === 'packetsize_') part.size = Math.round(lines.number(value, 'a size in bytes', 1, MAX_PACKET_BYTES));
  if (key === 'maxpkts_') part.maxPackets = lines.number(value, 'a number of packets', 0, Number.MAX_SAFE_INTEGER);
  if (key === 'interval_') part.pace = { intervalMs: duration.safeParse(value).data || refuse('a time such as 0.25') };
  if (key === 'rate_') {
    // In ns-2, a rate without `b` or `B` is in bits.
    const bitsPerSecond = Number(value) || bitRate.safeParse(value.replace(/[kmg]$/i, '$&b')).data || 0;
    part.pace = { bitsPerSecond: bitsPerSecond > 0 ? bitsPerSecond : refuse('a rate such as 64kb') };
  }
}
