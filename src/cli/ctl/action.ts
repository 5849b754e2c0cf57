/** The shape of a `ctl` command's implementation. */
import type { Flags } from '../../base/input/flags.ts';
import type { Channel } from '../../runtime/control/channel.ts';
import type { Commands, TimedEvent } from '../../runtime/control/protocol.ts';

export type DaemonChannel = Channel<Commands, TimedEvent>;
/** Prints the value as JSON, or the text, as the flags say. */
export type Print = (value: unknown, text: string) => void;
/** Checks its flags before the daemon is dialled. */
export type CtlAction = (flags: Flags) => (daemon: DaemonChannel, print: Print) => Promise<void>;
