import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { Codec } from '../../src/core/wire/codec.ts';
import { isHello } from '../../src/core/wire/messages.ts';
import { DEFENSES } from '../../src/defenses/list.ts';
import { needTool } from '../support/requirements.js';
import { ROOT, test } from '../support/sandbox.js';
import { aodvFields, dissect, ourReading, payloadOf, theirReading } from '../support/tshark.js';

const FOREIGN_CAPTURES = join(ROOT, '../shared/data/pcap');
const GOOD = ['1'];

/** Without link feedback there are HELLOs and RREP-ACKs, and the cut brings a RERR. */
const EVERY_MESSAGE = `
duration: 5s
radio: { linkFeedback: false }
aodv: { helloInterval: 300ms, localRepair: false }
nodes: [a, b, c, d]
links: [[a, b], [b, c], [c, d]]
flows: [{ from: a, to: d, rate: 10, size: 101, start: 0.2s }]
events: [{ at: 2s, cut: [c, d] }]
`;

describe('stock tshark', () => {
  test.concurrent.for([
    ['none', ['1', '80']],
    ['spaodv', ['1', '80', '81']],
  ])('reads every kind of AODV message in a run under %s', async ([defense, extensions], { box, skip }) => {
    needTool(skip, 'tshark');
    await box.results('run', box.write('all.yaml', EVERY_MESSAGE), '--defense', defense, '--pcap', 'all.pcap');
    const checks = ['ip.checksum.status', 'udp.checksum.status', '_ws.malformed', '_ws.expert.severity'];
    const frames = await dissect(box, 'all.pcap', 'frame', ['udp.payload', ...checks, ...(await aodvFields(box))]);
    const codec = new Codec(DEFENSES.find(({ name }) => name === defense).layouts);

    const kinds = new Set();
    for (const frame of frames) {
      expect(frame).toMatchObject({ 'ip.checksum.status': GOOD, 'udp.checksum.status': GOOD });
      expect(frame['_ws.malformed']).toBeUndefined();
      const message = codec.decode(payloadOf(frame));
      if (payloadOf(frame)[0] > 4) continue;
      kinds.add(isHello(message) ? 'HELLO' : message.kind);
      const { ext_type = [], ext_length, hello_interval, ...fields } = theirReading(frame);
      expect(fields).toEqual(ourReading(message));
      expect(ext_type).toEqual(
        (message.extensions ?? []).map(({ kind }) => codec.layouts.find((layout) => layout.kind === kind).type),
      );
    }
    expect([...kinds].sort()).toEqual(['HELLO', 'RERR', 'RREP', 'RREP-ACK', 'RREQ']);
    expect([...new Set(frames.flatMap((frame) => frame['aodv.ext_type'] ?? []))].sort()).toEqual(extensions);
    const warning = 0x600000;
    expect(frames.filter((frame) => frame['_ws.expert.severity']?.some((level) => level >= warning))).toEqual([]);
  });

  test('agrees with our codec on every field of every AODV frame that ns-3 sent', async ({ box, skip }) => {
    if (!existsSync(FOREIGN_CAPTURES)) {
      console.warn(`Skipped: there are no captures in ${FOREIGN_CAPTURES}.`);
      skip('the captures are absent');
    }
    needTool(skip, 'tshark');
    const [codec, fields] = [new Codec(), ['frame.number', 'udp.payload', ...(await aodvFields(box))]];
    const compared = { frames: 0, fields: 0, kinds: new Set() };

    for (const name of readdirSync(FOREIGN_CAPTURES).filter((file) => /\.pcap(ng)?$/.test(file))) {
      for (const frame of await dissect(box, join(FOREIGN_CAPTURES, name), 'aodv && !icmp', fields)) {
        const [bytes, theirs] = [payloadOf(frame), theirReading(frame)];
        const message = codec.decode(bytes);
        const where = `${name}, frame ${frame['frame.number']}`;
        expect(ourReading(message), where).toEqual(theirs);
        expect(Buffer.from(codec.encode(message)), where).toEqual(bytes);
        compared.frames++;
        compared.fields += Object.values(theirs).flat().length;
        compared.kinds.add(message.kind);
      }
    }
    expect([...compared.kinds].sort()).toEqual(['RERR', 'RREP', 'RREP-ACK', 'RREQ']);
    console.info(`tshark and the codec agree on ${compared.fields} fields of ${compared.frames} frames.`);
  });
});
