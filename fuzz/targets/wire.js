/** The codec, with every layout. The first byte chooses between a datagram and one payload or extension. */
import assert from 'node:assert';
import { Codec, isMalformed } from '../../src/core/wire/codec.ts';
import { pack, unpack } from '../../src/core/wire/fields.ts';
import { DATA } from '../../src/core/wire/messages.ts';
import { allLayouts } from '../../src/runtime/layouts/catalog.ts';
import { specimens } from '../../test/support/specimens.js';

const codec = new Codec(allLayouts());
const INNER = allLayouts().filter(({ place }) => place !== 'message');

export function seeds() {
  return specimens(allLayouts(), 2).flatMap(({ bytes }) => {
    const message = codec.decode(bytes);
    const parts = INNER.flatMap((layout, at) => {
      const isPayload = layout.place === 'payload' && DATA.is(message) && message.protocol === layout.type;
      const extension = message.extensions?.find(layout.is);
      const inner = isPayload ? message.payload : extension && pack(layout, extension);
      return inner ? [Buffer.of(at, ...inner)] : [];
    });
    return [Buffer.of(255, ...bytes), ...parts];
  });
}

export function run(input) {
  const [layout, bytes] = [INNER[input[0]], input.subarray(1)];
  const decode = (source) => (layout ? unpack(layout, source) : codec.decode(source));
  const part = decode(bytes);
  if (!part || isMalformed(part)) return false;
  const again = Buffer.from(layout ? pack(layout, part) : codec.encode(part));
  // Reserved bits are cleared on the way, so the bytes may differ.
  assert.equal(again.length, bytes.length);
  assert.deepEqual(decode(again), part);
  return true;
}
