/** Runs with a key log, and their captures as `meshward decode --keylog --out` opens them. */
import { CaptureReader } from '../../src/capture/capture-reader.ts';
import { Decoder } from '../../src/capture/decoder.ts';
import { OpenedCapture } from '../../src/capture/opened-capture.ts';
import { toObject } from '../../src/capture/presentation.ts';
import { formatLine } from '../../src/runtime/keylog/format.ts';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { linked, planOf } from './network.js';

export const TWO_WAYS = {
  ...linked('a-b-c'),
  duration: 6,
  flows: [
    { from: 'a', to: 'c', start: 1 },
    { from: 'c', to: 'a', start: 2.1 },
  ],
};

export function loggedRun(scenario, isLogging = true) {
  const [frames, events, keys] = [[], [], []];
  const result = new Simulation(planOf(scenario), {
    frame: (at, sent) => frames.push({ ...sent, at, bytes: Buffer.from(sent.bytes) }),
    event: (...event) => events.push(event),
    logKeys: isLogging ? (session) => keys.push(session) : undefined,
  }).run();
  return { result, frames, events, keys, keyLog: keys.map(formatLine).join('') };
}

export async function opened(capture, opener) {
  const [frames, lines, decoder, out] = [[], [], new Decoder(), new OpenedCapture()];
  new CaptureReader('the capture', 654, (...frame) => frames.push(frame)).push(capture);
  for (const [datagram, packet] of frames) {
    const sealed = datagram && decoder.decode(datagram);
    const decoded = sealed && decoder.withOpened(sealed, await opener.open(sealed));
    if (decoded) lines.push(toObject(decoded));
    out.add(packet, decoded);
  }
  return { lines, out: out.take(), notes: opener.notes() };
}
