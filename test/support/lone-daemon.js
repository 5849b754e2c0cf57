/** One daemon, 10.77.0.1, whose only neighbour, 10.77.0.2, is a socket of the test. */
import { parseAddress } from '../../src/base/address.ts';
import { Codec } from '../../src/core/wire/codec.ts';
import { plainReply } from '../../src/core/wire/messages.ts';
import { freePort } from './sandbox.js';

const codec = new Codec();

export function reply(destination, destinationSequence, originator = '10.77.0.1') {
  const addresses = { destination: parseAddress(destination), originator: parseAddress(originator) };
  return codec.encode(plainReply({ ...addresses, destinationSequence, hopCount: 1, lifetimeMs: 600_000 }));
}

/** Nothing is started: `flags` is for `box.daemon` or `box.meshwardd`. The control socket is `a.sock`. */
export async function loneDaemon(box) {
  const [neighbor, port] = await Promise.all([box.endpoint(), freePort()]);
  const link = [`--listen=127.0.0.1:${port}`, `--peer=10.77.0.2=127.0.0.1:${neighbor.port}`];
  return {
    port,
    link,
    flags: ['--address=10.77.0.1/24', ...link, '--defense=none', '--control=a.sock'],
    tell: (bytes) => neighbor.send(bytes, port),
    /** What the daemon has sent. */
    messages: () => neighbor.heard.map((bytes) => codec.decode(bytes)),
  };
}
