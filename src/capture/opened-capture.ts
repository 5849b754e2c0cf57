/** The capture of `decode --out`: every packet of the input, with a plain data frame in place of each that was opened. */
import { Codec } from '../core/wire/codec.ts';
import type { Decoded } from './decoder.ts';
import type { CapturedPacket } from './pcap-common.ts';
import { PcapngWriter, pcapngHeader } from './pcapng-writer.ts';
import { summaryOf } from './presentation.ts';
import { withDatagram } from './replace-datagram.ts';

export class OpenedCapture {
  private readonly codec = new Codec();
  private readonly writer = new PcapngWriter();
  private readonly blocks = [pcapngHeader()];

  /** An opened frame loses its sealed payload's other fields, so its comment tells them. */
  add(packet: CapturedPacket, decoded: Decoded | undefined): void {
    if (!decoded || 'malformed' in decoded || !decoded.opened) {
      this.blocks.push(...this.writer.blocks(packet));
      return;
    }
    const plain = withDatagram(packet, decoded.datagram, this.codec.encode(decoded.opened.frame));
    this.blocks.push(...this.writer.blocks(plain, `Opened from ${summaryOf({ ...decoded, opened: undefined })}`));
  }

  /** The bytes that have come together since the last call. */
  take(): Buffer {
    return Buffer.concat(this.blocks.splice(0));
  }
}
