/** An error whose message is shown to the user. It may quote their input, so control characters are escaped. */
class UserFacingError extends Error {
  constructor(message: string, options?: ErrorOptions) {
    super(message.split('\n').map(printable).join('\n'), options);
  }
}

/** What the user gave us is wrong. Programs end with exit status 2. */
export class BadInput extends UserFacingError {}

/** Something outside the input went wrong, and the message says what. Programs end with exit status 1. */
export class Failure extends UserFacingError {}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EEXIST: 'it already exists',
  EISDIR: 'it is a folder',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of its path is not a folder',
  EROFS: 'the file system is read-only',
};

/** The cause of an error, in plain words. */
export function causeOf(error: unknown): string {
  return CAUSES[codeOf(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

/** Quotes a user's text for a message: shortened, and with its control characters escaped. */
export function quote(text: unknown): string {
  const whole = typeof text === 'string' ? text : (JSON.stringify(text) ?? String(text));
  return `"${printable(whole.length > 60 ? `${whole.slice(0, 60)}…` : whole)}"`;
}

export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Prints an error that ends a program, and returns its exit status. */
export function reportFatal(program: string, error: unknown): 1 | 2 {
  const expected = error instanceof BadInput || error instanceof Failure;
  const text = expected ? error.message : error instanceof Error ? (error.stack ?? error.message) : String(error);
  process.stderr.write(`${program}: ${text}\n`);
  return error instanceof BadInput ? 2 : 1;
}
