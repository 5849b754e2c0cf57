/** The built programs, run as a user runs them, in a folder that goes when the test ends. bench/ uses it too. */
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** Downloads that take minutes, kept from one run of the tests to the next. */
export const CACHE = join(ROOT, '.cache');
export const MESHWARD = [process.execPath, join(ROOT, 'dist/src/cli/main.js')];
export const MESHWARDD = [process.execPath, join(ROOT, 'dist/daemon/main.js')];

/** Repeats the check until it gives something truthy without throwing. The limit is for a very busy machine. */
export async function until(check) {
  const deadline = performance.now() + 45_000;
  for (; ; await sleep(25)) {
    try {
      const value = await check();
      if (value) return value;
      throw new Error(`never came true: ${check}`);
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}

/** A last line that is not yet whole is left out. */
export function jsonLines(text) {
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

class Program {
  chunks = [];
  stderr = '';
  running = true;

  constructor([command, ...words], options) {
    this.child = spawn(command, words.map(String), { stdio: ['ignore', 'pipe', 'pipe'], ...options });
    this.pid = this.child.pid;
    this.child.stdout.on('data', (chunk) => this.chunks.push(chunk));
    this.child.stderr.setEncoding('utf8').on('data', (chunk) => {
      this.stderr += chunk;
    });
    this.ended = once(this.child, 'close').then(([status, signal]) => {
      this.running = false;
      return { status, signal, stdout: this.stdout, stderr: this.stderr };
    });
  }

  get bytes() {
    return Buffer.concat(this.chunks);
  }

  get stdout() {
    return this.bytes.toString();
  }

  /** Waits for words on standard error. */
  async says(pattern) {
    await until(() => pattern.test(this.stderr) || !this.running);
    if (!pattern.test(this.stderr)) throw new Error(`it ended without saying ${pattern}:\n${this.stderr}`);
    return this;
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended;
  }
}

/** Below the ephemeral ports, of which the kernel may give any to another process before a test has bound it. */
const PORTS = { first: 12_000, blocks: 200, perBlock: 100 };
const sparePorts = [];

/** Resolves with the bound socket, or with nothing if the port is in use. */
function bound(socket, method, port) {
  return once(socket[method](port, '127.0.0.1'), 'listening').then(
    () => socket,
    () => void socket.close(),
  );
}

/** Each process of the tests has its own blocks of ports, and holds a block's first port to keep the others out of it. */
async function reserveBlock() {
  const first = PORTS.first + PORTS.perBlock * randomInt(PORTS.blocks);
  if (!(await bound(createSocket('udp4').unref(), 'bind', first))) return;
  sparePorts.push(...Array.from({ length: PORTS.perBlock - 1 }, (_, at) => first + 1 + at));
}

/** A port that is free for UDP and TCP, and that no other test is given. */
export async function freePort() {
  while (sparePorts.length === 0) await reserveBlock();
  const port = sparePorts.pop();
  const sockets = [await bound(createSocket('udp4'), 'bind', port), await bound(createServer(), 'listen', port)];
  await Promise.all(sockets.map((socket) => socket && once(socket.close(), 'close')));
  return sockets.every(Boolean) ? port : freePort();
}

export class Sandbox {
  // Sockets lie in it, and their paths must be short.
  folder = mkdtempSync(join(tmpdir().length > 20 ? '/tmp' : tmpdir(), 'meshward-test-'));
  cleanups = [() => rmSync(this.folder, { recursive: true, force: true })];

  path(...names) {
    return join(this.folder, ...names);
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** The folder is the program's working directory and its TMPDIR. */
  start(command, env = {}) {
    const program = new Program(command, { cwd: this.folder, env: { ...process.env, TMPDIR: this.folder, ...env } });
    this.cleanups.push(() => program.stop('SIGKILL'));
    return program;
  }

  /** Standard output of a command that must succeed. */
  async output(command) {
    const { status, stdout, stderr } = await this.start(command).ended;
    if (status !== 0) throw new Error(`${command.join(' ')} ended with status ${status}:\n${stderr}`);
    return stdout;
  }

  meshward(...words) {
    return this.start([...MESHWARD, ...words]);
  }

  meshwardd(...words) {
    return this.start([...MESHWARDD, ...words]);
  }

  /** A meshwardd that is up. */
  daemon(...words) {
    return this.meshwardd(...words).says(/is up/);
  }

  /** The results of `meshward run` or `meshward sim`. */
  async results(...words) {
    return jsonLines(await this.output([...MESHWARD, ...words, '--json']));
  }

  /** Writes to a control socket and stops writing. Returns the lines that come back. */
  async converse(name, bytes) {
    const socket = connect(this.path(name)).setEncoding('utf8');
    let text = '';
    socket.on('data', (chunk) => {
      text += chunk;
    });
    await once(socket, 'connect');
    await new Promise((resolve) => socket.on('error', resolve).on('close', resolve).end(bytes));
    return jsonLines(text);
  }

  /** What `meshward ctl` would be told, without the cost of a process. */
  async ask(name, command, request) {
    const [answer] = await this.converse(name, `${JSON.stringify({ id: 1, command, request })}\n`);
    if ('error' in answer) throw new Error(answer.error);
    return answer.result;
  }

  /** A UDP socket that plays a daemon's neighbour. */
  async endpoint(host = '127.0.0.1') {
    const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4');
    const heard = [];
    socket.on('message', (bytes) => heard.push(bytes));
    await once(socket.bind(0, host), 'listening');
    this.cleanups.push(() => socket.close());
    const send = (bytes, port) => new Promise((resolve) => socket.send(bytes, port, host, resolve));
    return { port: socket.address().port, heard, send };
  }

  async close() {
    for (const cleanup of this.cleanups.reverse()) await cleanup();
  }
}
