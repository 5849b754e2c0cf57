import type { Channel } from '../../control/channel.ts';
import type { Commands, TimedEvent } from '../../control/protocol.ts';
import type { Flags } from '../../input/flags.ts';

export type Daemon = Channel<Commands, TimedEvent>;
/** Prints the value as JSON, or the text, as the flags say. */
export type Print = (value: unknown, text: string) => void;
/** Checks its flags before the daemon is dialled. */
export type Action = (flags: Flags) => (daemon: Daemon, print: Print) => Promise<void>;
