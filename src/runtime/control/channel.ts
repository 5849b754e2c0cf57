/** Calls and notices over a stream, as one JSON object a line. Either end may call the other. */
import type { Readable, Writable } from 'node:stream';
import { type Address, formatAddress, parseAddress } from '../../base/address.ts';
import { causeOf, Failure, quote } from '../../base/errors.ts';
import { isMapping } from '../../base/input/schema.ts';

const MAX_LINE_LENGTH = 16 * 2 ** 20;
/** A reader that falls this many bytes behind is cut off, so that it cannot use up our memory. */
const MAX_BACKLOG_BYTES = 64 * 2 ** 20;

/** Under these keys, addresses cross in their dotted form, and so do those of a `path`. */
const ADDRESS_KEYS = new Set([
  'address',
  'source',
  'destination',
  'from',
  'to',
  'nextHop',
  'neighbor',
  'suspect',
  'subject',
  'by',
  'assigned',
]);

/** A plug-in's `options` are a user's text, and stay so under any key. */
function withAddresses(value: unknown, convert: (address: unknown) => unknown, key = ''): unknown {
  if (key === 'options') return value;
  if (Array.isArray(value)) return value.map((item) => withAddresses(item, convert, key === 'path' ? 'address' : ''));
  if (!isMapping(value)) return ADDRESS_KEYS.has(key) ? convert(value) : value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, withAddresses(inner, convert, name)]));
}

const dotted = (value: unknown) => (typeof value === 'number' ? formatAddress(value as Address) : value);
const numeric = (value: unknown) => (typeof value === 'string' ? (parseAddress(value) ?? value) : value);

export function toJson(value: unknown): string {
  return JSON.stringify(withAddresses(value, dotted));
}

function fromJson(line: string): unknown {
  return withAddresses(JSON.parse(line), numeric);
}

export type Api = Record<string, (request: never) => unknown>;

export type Handlers<A extends Api> = {
  [K in keyof A]: (...request: Parameters<A[K]>) => ReturnType<A[K]> | Promise<ReturnType<A[K]>>;
};

interface Call {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** `Remote` is what the other end can do, and `Notice` what it tells us unasked. */
export class Channel<Remote extends Api = Api, Notice = unknown> {
  /** Resolves when the other end has stopped talking, and has had its answers. */
  readonly closed: Promise<void>;
  /** Resolves when it has stopped talking, whatever it is still owed. */
  readonly hungUp: Promise<void>;
  onNotice: (notice: Notice) => void = () => {};
  private handlers: Api = {};
  private readonly calls = new Map<unknown, Call>();
  private readonly answering = new Set<Promise<void>>();
  private lastId = 0;
  isOpen = true;

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
  ) {
    let partial = '';
    input.setEncoding('utf8').on('data', (chunk: string) => {
      const lines = chunk.split('\n');
      lines[0] = partial + lines[0];
      partial = lines.pop() as string;
      if (partial.length > MAX_LINE_LENGTH) this.close();
      else for (const line of lines) if (line.trim()) this.read(line);
    });
    input.on('end', () => partial.trim() && this.read(partial));
    // A broken pipe is only the other end going, which `closed` tells.
    for (const stream of [input, output]) stream.on('error', () => {});
    this.hungUp = new Promise((resolve) => input.once('close', resolve).once('end', resolve));
    this.closed = this.hungUp.then(async () => {
      this.isOpen = false;
      for (const call of this.calls.values()) call.reject(new Failure('the connection closed before the answer came'));
      await Promise.all(this.answering);
    });
  }

  serve<Local extends Api>(handlers: Handlers<Local>): void {
    this.handlers = handlers as Api;
  }

  call<K extends keyof Remote & string>(
    command: K,
    ...[request]: Parameters<Remote[K]>
  ): Promise<ReturnType<Remote[K]>> {
    if (!this.isOpen) return Promise.reject(new Failure('the connection is closed'));
    const id = ++this.lastId;
    this.write({ id, command, request });
    return new Promise((resolve, reject) => this.calls.set(id, { resolve, reject } as Call));
  }

  notify(notice: unknown): void {
    this.write({ notice });
  }

  /** Stops talking, once all that was said has gone out. */
  end(): void {
    this.output.end();
  }

  close(): void {
    this.input.destroy();
    this.output.destroy();
  }

  private write(message: object): void {
    if (this.output.writableLength > MAX_BACKLOG_BYTES) this.close();
    if (!this.output.writable) return;
    // All that one turn of the event loop says goes out in one write.
    this.output.cork();
    this.output.write(`${toJson(message)}\n`);
    process.nextTick(() => this.output.uncork());
  }

  private read(line: string): void {
    let message: unknown;
    try {
      message = fromJson(line);
    } catch {}
    if (!isMapping(message)) this.write({ error: 'expected one JSON object a line' });
    else if ('notice' in message) this.onNotice(message.notice as Notice);
    else if ('result' in message || 'error' in message) {
      const call = this.calls.get(message.id);
      this.calls.delete(message.id);
      if ('error' in message) call?.reject(new Failure(String(message.error)));
      else call?.resolve(message.result);
    } else if (message.id instanceof Object) this.write({ error: 'an id is a number or a string' });
    else if ('command' in message) {
      const answer = this.answer(message).finally(() => this.answering.delete(answer));
      this.answering.add(answer);
    } else this.write({ id: message.id, error: 'expected a command, as in {"command":"status"}' });
  }

  private async answer({ id, command, request }: Record<string, unknown>): Promise<void> {
    try {
      const handler = typeof command === 'string' && Object.hasOwn(this.handlers, command) && this.handlers[command];
      if (!handler)
        throw new Failure(`unknown command ${quote(command)}; there are ${Object.keys(this.handlers).join(', ')}`);
      this.write({ id, result: (await handler(request as never)) ?? null });
    } catch (error) {
      this.write({ id, error: causeOf(error) });
    }
  }
}
