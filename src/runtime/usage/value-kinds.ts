/** How the help shows, and the shell completes, the value of each flag and positional, by its name. */
import { ATTACKS } from '../../attacks/list.ts';
import { type ReadyKind, readyNames } from '../../base/package-file.ts';
import { DEFENSES } from '../../defenses/list.ts';
import { SCRIPTS } from './shells.ts';

export interface Suggestion {
  readonly name: string;
  readonly summary?: string;
}

export interface ValueKind {
  /** How the help writes it. */
  readonly shown: string;
  readonly files?: boolean;
  readonly suggest?: () => readonly Suggestion[];
}

const named = (names: readonly string[]): Suggestion[] => names.map((name) => ({ name }));
const oneOf = (shown: string, ...names: string[]): ValueKind => ({ shown, suggest: () => named(names) });
const plugin = (all: readonly Suggestion[]): ValueKind => ({ shown: 'NAME', suggest: () => all });
const ready = (kind: ReadyKind): ValueKind => ({ ...FILE, suggest: () => named(readyNames(kind)) });
const each = (value: ValueKind, ...names: string[]) => Object.fromEntries(names.map((name) => [name, value]));

const FILE: ValueKind = { shown: 'FILE', files: true };

const VALUES: Readonly<Record<string, ValueKind>> = {
  defense: plugin(DEFENSES),
  attack: plugin([{ name: 'none', summary: 'No attack' }, ...ATTACKS]),
  scenario: ready('scenario'),
  experiment: ready('experiment'),
  paper: ready('paper'),
  shell: oneOf('SHELL', ...Object.keys(SCRIPTS)),
  'log-level': oneOf('LEVEL', 'error', 'warn', 'info', 'debug', 'trace'),
  'log-format': oneOf('FORMAT', 'text', 'json'),
  offload: oneOf('BOOL', 'true', 'false'),
  ...each(
    FILE,
    'capture',
    'certificate',
    'config',
    'directory',
    'file',
    'identity',
    'keylog',
    'pcap',
    'plugin',
    'report',
    'request',
  ),
  ...each({ shown: 'PATH', files: true }, 'control', 'folder', 'out', 'path', 'shards', 'state'),
  ...each({ shown: 'N' }, 'attackers', 'count', 'flows', 'mtu', 'seed', 'workers'),
  ...each({ shown: 'TIME' }, 'duration', 'expires', 'timeout'),
  ...each({ shown: 'HOST:PORT' }, 'air', 'listen', 'metrics'),
  ...each({ shown: 'NODES' }, 'anchors', 'near'),
  ...each({ shown: 'NAME' }, 'interface', 'tun'),
  ...each({ shown: 'RULE' }, 'expose', 'forward'),
  'view-port': { shown: 'PORT' },
  battery: { shown: 'SHARE' },
  position: { shown: 'X,Y' },
  shard: { shown: 'K/N' },
};

export function valueFor(name: string): ValueKind {
  return VALUES[name] ?? { shown: name.toUpperCase() };
}
