import { once } from 'node:events';
import { CaptureReader } from '../capture/capture-reader.ts';
import { piecesOf, sourceName } from '../capture/capture-source.ts';
import { Decoder } from '../capture/decoder.ts';
import { toLine, toObject } from '../capture/presentation.ts';
import { BadInput } from '../input/errors.ts';
import { flag, valued } from '../input/flags.ts';
import { whole } from '../input/schema.ts';
import { PLUGIN_FLAG } from '../plugins/flag.ts';
import { AODV_PORT } from '../wire/messages.ts';
import type { Command } from './command.ts';
import { say } from './progress.ts';

export const decode: Command = {
  command: 'decode <capture>',
  describe: 'Print a capture’s messages, one a line',
  builder: (yargs) =>
    yargs
      .positional('capture', { type: 'string', describe: 'A pcap or pcapng file, gzipped or not; - is standard input' })
      // Or yargs takes a lone - for a flag.
      .nargs('capture', 1)
      .option('json', { type: 'boolean', describe: 'Print each message as JSON, with every field' })
      .option('port', valued(`The UDP port to read (default ${AODV_PORT})`))
      .options(PLUGIN_FLAG)
      .example('$0 decode run.pcap', 'Read what `meshward run --pcap run.pcap` has written')
      .example('$0 sim demo --pcap - | $0 decode -', 'Follow a simulation, frame by frame'),
  async handler(flags) {
    const path = String(flags.capture);
    const port = flag(flags, 'port', whole(1, 65_535)) ?? AODV_PORT;
    if (path === '-' && process.stdin.isTTY) throw new BadInput('- reads a capture from a pipe, and there is none');
    const decoder = new Decoder();
    let lines = '';
    const reader = new CaptureReader(sourceName(path), port, (datagram) => {
      const decoded = decoder.decode(datagram);
      lines += `${flags.json ? JSON.stringify(toObject(decoded)) : toLine(decoded)}\n`;
    });
    for await (const piece of piecesOf(path)) {
      try {
        reader.push(piece);
      } finally {
        // What came before any damage is printed too.
        if (lines && !process.stdout.write(lines)) await once(process.stdout, 'drain');
        lines = '';
      }
    }
    for (const note of reader.end()) say(`meshward: ${note}`);
  },
};
