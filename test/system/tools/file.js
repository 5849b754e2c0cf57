// One end of a file's transfer by TCP. Each prints the SHA-256 and the length of what passed.
//   node file.js receive
//   node file.js send HOST MEGABYTES MEGABYTES_PER_SECOND
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const [PORT, PIECE] = [5000, 100_000];
const [role, host, megabytes, rate] = process.argv.slice(2);
const hash = createHash('sha256');
let length = 0;

function count(piece) {
  hash.update(piece);
  length += piece.length;
  return piece;
}

async function* content() {
  const start = performance.now();
  while (length < megabytes * 1e6) {
    const earlyMs = start + length / rate / 1000 - performance.now();
    if (earlyMs > 0) await sleep(earlyMs);
    yield count(randomBytes(PIECE));
  }
}

if (role === 'send') await pipeline(content, connect(PORT, host));
else {
  const server = createServer().listen(PORT, () => console.error('listens'));
  const [socket] = await once(server, 'connection');
  server.close();
  for await (const piece of socket) count(piece);
}
console.log(hash.digest('hex'), length);
