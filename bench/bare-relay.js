// The least that a UDP relay in Node.js can do: node bare-relay.js HOST HOST
import { createSocket } from 'node:dgram';

const [one, other] = process.argv.slice(2);
const socket = createSocket({
  type: 'udp4',
  recvBufferSize: 4 * 2 ** 20,
  lookup: (address, _options, done) => done(null, address, 4),
});
socket.on('message', (bytes, { address }) => socket.send(bytes, 654, address === one ? other : one));
socket.bind(654, '0.0.0.0', () => console.error('is up'));
