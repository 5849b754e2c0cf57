/** Finds the process that holds a UDP port, as far as Linux's /proc will tell, for an error message. */
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { printable } from '../../../src/base/errors.ts';

/** A process may end while it is read, and those of other users cannot be read. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function portOwner(port: number): string | undefined {
  const sockets = ['udp', 'udp6']
    .flatMap((table) => attempt(() => readFileSync(`/proc/net/${table}`, 'utf8').split('\n')) ?? [])
    .map((line) => line.trim().split(/\s+/))
    .filter(([, local]) => Number.parseInt(local?.split(':')[1] ?? '', 16) === port)
    .map((columns) => `socket:[${columns[9]}]`);
  const pid = attempt(() => readdirSync('/proc'))?.find(
    (name) =>
      /^\d+$/.test(name) &&
      attempt(() => readdirSync(`/proc/${name}/fd`))?.some((fd) =>
        sockets.includes(attempt(() => readlinkSync(`/proc/${name}/fd/${fd}`)) ?? ''),
      ),
  );
  const command = pid && attempt(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ').trim());
  return pid && `process ${pid} (${printable(command?.slice(0, 120) ?? 'unknown')})`;
}
