/** Control sockets that only their owner can use: Unix sockets, or on Windows named pipes. Either is known by a path. */
import { once } from 'node:events';
import { existsSync, lstatSync, rmSync, unlinkSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { BadInput, causeOf, codeOf, Failure, quote } from '../../base/errors.ts';
import { type Api, Channel } from './channel.ts';
import { newPipeName, readPipeFile, writePipeFile } from './pipe.ts';

/** Longer paths are cut short without a word on some systems. */
const MAX_PATH_BYTES = 103;
const MAX_CONNECTIONS = 1024;
const USES_PIPES = process.platform === 'win32';

export async function dial(path: string): Promise<Socket> {
  const own = checked(path);
  try {
    const address = USES_PIPES ? readPipeFile(own) : own;
    if (address === undefined) throw new Error('it is not a socket');
    const socket = connect(address);
    await once(socket, 'connect');
    return socket;
  } catch (error) {
    const cause = isAbandoned(path, error) ? 'nothing is listening there' : causeOf(error);
    throw new Failure(`cannot connect to ${path}: ${cause}`, { cause: error });
  }
}

/** Dials, talks, and hangs up. */
export async function talkTo<Remote extends Api, Notice, T>(
  path: string,
  talk: (other: Channel<Remote, Notice>) => Promise<T>,
): Promise<T> {
  const socket = await dial(path);
  const other = new Channel<Remote, Notice>(socket, socket);
  try {
    return await talk(other);
  } finally {
    other.close();
  }
}

/** Takes the place of a socket that a killed process left, but of nothing else. Returns a function that stops it all. */
export async function listen(path: string, accept: (socket: Socket) => void): Promise<() => void> {
  await removeStale(checked(path));
  const sockets = new Set<Socket>();
  // A client such as `echo … | socat` stops writing, and still wants its answer.
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    accept(socket);
  });
  server.maxConnections = MAX_CONNECTIONS;
  const address = USES_PIPES ? newPipeName() : checked(path);
  // The socket is bound within this call, and so is born private. A chmod afterwards would leave a moment open.
  const mask = process.umask(0o177);
  try {
    server.listen({ path: address, exclusive: true });
  } finally {
    process.umask(mask);
  }
  try {
    await once(server, 'listening');
    if (USES_PIPES) writePipeFile(path, address);
  } catch (error) {
    server.close();
    throw new Failure(
      `cannot listen on ${path}: ${codeOf(error) === 'EACCES' ? 'its folder is missing or not writable' : causeOf(error)}`,
    );
  }
  return () => {
    if (USES_PIPES) rmSync(path, { force: true });
    server.close();
    for (const socket of sockets) socket.destroy();
  };
}

function checked(path: string): string {
  if (!USES_PIPES && Buffer.byteLength(path) > MAX_PATH_BYTES)
    throw new BadInput(`${path}: a socket’s path has at most ${MAX_PATH_BYTES} bytes`);
  // On Linux that would name an abstract socket, which has no owner and no mode.
  if (path.includes('\0')) throw new BadInput(`${quote(path)}: a socket’s path cannot hold a zero byte`);
  // Node.js would take a bare number for a TCP port.
  return USES_PIPES || path.includes('/') ? path : `./${path}`;
}

/** Whether a failure to connect means that the socket's process has gone. A pipe goes with it, but not the pipe's file. */
function isAbandoned(path: string, error: unknown): boolean {
  return codeOf(error) === 'ECONNREFUSED' || (USES_PIPES && codeOf(error) === 'ENOENT' && existsSync(path));
}

async function removeStale(path: string): Promise<void> {
  // If the path cannot be reached, listening will say why.
  if (!existsSync(path)) return;
  const isSocket = USES_PIPES ? readPipeFile(path) !== undefined : lstatSync(path).isSocket();
  if (!isSocket) throw new BadInput(`${path} exists, and is not a socket`);
  const live = await dial(path).catch((error: Error) => {
    if (!isAbandoned(path, error.cause)) throw error;
  });
  if (!live) return unlinkSync(path);
  live.destroy();
  throw new Failure(`another process is listening on ${path}`);
}
