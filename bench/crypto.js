// What the curves cost on node:crypto, as a ratio to @noble in the same run.
//   npm run build && node bench/crypto.js
import { randomBytes } from 'node:crypto';
import { native, noble } from '../dist/src/core/crypto/curves.js';

const ROUNDS = 300;

function microseconds(work) {
  for (let round = 0; round < ROUNDS / 3; round++) work();
  const before = process.cpuUsage();
  for (let round = 0; round < ROUNDS; round++) work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / ROUNDS;
}

function measure(curves) {
  const message = randomBytes(150);
  const signing = curves.signingKey(randomBytes(32));
  const [signature, verify] = [signing.sign(message), curves.verifier(signing.publicKey)];
  const { publicKey } = curves.exchangeKey(randomBytes(32));
  return {
    sign: microseconds(() => signing.sign(message)),
    verify: microseconds(() => verify(message, signature)),
    'new key and X25519': microseconds(() => curves.exchangeKey(randomBytes(32)).agree(publicKey)),
  };
}

const [reference, used] = [measure(noble), measure(native)];
for (const name of Object.keys(reference)) {
  const times = `@noble ${reference[name].toFixed(0)} µs, node:crypto ${used[name].toFixed(0)} µs`;
  console.log(`${name}: ${times}, ratio ${(reference[name] / used[name]).toFixed(1)}`);
}
