/** `meshward decode`: prints the messages of a capture, and opens sealed data. */
import { BadInput } from '../base/errors.ts';
import { flag, valued } from '../base/input/flags.ts';
import { text, whole } from '../base/input/schema.ts';
import { CaptureReader, type Datagram } from '../capture/capture-reader.ts';
import { isLive, piecesOf, sourceName } from '../capture/capture-source.ts';
import { type Decoded, Decoder } from '../capture/decoder.ts';
import { Opener } from '../capture/keylog/opener.ts';
import { KeyLogReader } from '../capture/keylog/reader.ts';
import { OpenedCapture } from '../capture/opened-capture.ts';
import type { CapturedPacket } from '../capture/pcap-common.ts';
import { toLine, toObject } from '../capture/presentation.ts';
import { AODV_PORT } from '../core/wire/messages.ts';
import { allLayouts } from '../runtime/layouts/catalog.ts';
import { loadRegistry, PLUGIN_FLAG } from '../runtime/plugins/flag.ts';
import type { Command } from '../runtime/usage/command.ts';
import { OutFile, print } from './decode-output.ts';
import { say } from './progress.ts';

export const decode: Command = {
  name: 'decode',
  describe: 'Print a capture’s messages, one a line',
  positionals: { '<capture>': 'A pcap or pcapng file, gzipped or not; - is standard input' },
  flags: {
    // Without this, yargs takes a lone - for a flag.
    capture: { nargs: 1, hidden: true },
    json: { type: 'boolean', describe: 'Print each message as JSON, with every field' },
    port: valued(`The UDP port to read (default ${AODV_PORT})`),
    keylog: valued('Open sealed data with the session keys in this file'),
    out: { ...valued('Write the opened capture to this file; - streams it, for Wireshark'), nargs: 1 },
    ...PLUGIN_FLAG,
  },
  examples: {
    'meshward decode run.pcap': 'Read what `meshward run --pcap run.pcap` has written',
    'meshward sim demo --pcap - | meshward decode -': 'Follow a simulation, frame by frame',
    'meshward decode run.pcap --keylog run.keys --out open.pcapng': 'Open the sealed data, for Wireshark',
  },
  async handler(flags) {
    const { defenses } = await loadRegistry(flags);
    const path = String(flags.capture);
    const port = flag(flags, 'port', whole(1, 65_535)) ?? AODV_PORT;
    if (path === '-' && process.stdin.isTTY) throw new BadInput('- reads a capture from a pipe, and there is none');
    const [keylog, out] = [flag(flags, 'keylog', text), flag(flags, 'out', text)];
    if (out !== undefined && keylog === undefined) throw new BadInput('--out writes what --keylog opens; add --keylog');
    if (out === '-' && flags.json)
      throw new BadInput('--out - and --json both need standard output; write the capture to a file');
    const file = out && keylog ? new OutFile(out, { capture: path, keylog }) : undefined;
    const opener = keylog ? new Opener(new KeyLogReader(keylog, isLive(path)), isLive(path)) : undefined;
    const format = flags.json ? (decoded: Decoded) => JSON.stringify(toObject(decoded)) : file ? undefined : toLine;
    const decoder = new Decoder(allLayouts(defenses));
    try {
      await decodeAll(path, port, { decoder, opener, format, file });
    } finally {
      file?.close();
    }
  },
};

interface DecodeOptions {
  readonly decoder: Decoder;
  readonly opener: Opener | undefined;
  /** Absent if no lines are printed. */
  readonly format: ((decoded: Decoded) => string) | undefined;
  readonly file: OutFile | undefined;
}

async function decodeAll(path: string, port: number, { decoder, opener, format, file }: DecodeOptions): Promise<void> {
  const capture = file && new OpenedCapture();
  /** The frames that the latest piece of the input has completed. */
  const frames: [Datagram | undefined, CapturedPacket][] = [];
  const reader = new CaptureReader(sourceName(path), port, (...frame) => frames.push(frame));
  async function flush(): Promise<void> {
    let lines = '';
    for (const [datagram, packet] of frames.splice(0)) {
      let decoded = datagram && decoder.decode(datagram);
      if (decoded && opener) decoded = decoder.withOpened(decoded, await opener.open(decoded));
      if (decoded && format) lines += `${format(decoded)}\n`;
      capture?.add(packet, decoded);
    }
    await print(lines);
    if (capture) await file?.write(capture.take());
  }
  for await (const piece of piecesOf(path)) {
    try {
      reader.push(piece);
    } finally {
      // What came before any damage is written too.
      if (frames.length > 0) await flush();
    }
  }
  const notes = reader.end();
  // A capture without packets still gets its header.
  await flush();
  for (const note of [...notes, ...(opener?.notes() ?? [])]) say(`meshward: ${note}`);
}
