/** The interface between a daemon's node and whatever carries its frames: a UDP port, or the air of a test network. */
import type { Frame, OutgoingFrame } from '../../src/core/wire/frame.ts';
import type { Peer } from '../endpoint.ts';

export interface HostLink {
  readonly port: number;
  /** Whether it reports a unicast that did not arrive. */
  readonly feedback: boolean;
  send(frame: OutgoingFrame): void;
  /** Replaces its peers, if it is of a kind that has any. */
  listPeers?(peers: readonly Peer[]): void;
  close(): void;
}

export interface HostLinkListener {
  received(frame: Frame): void;
  failed(frame: Frame): void;
  /** The frame never left this machine. */
  unsent(frame: OutgoingFrame, cause: string): void;
  /** A datagram came from an endpoint that is no neighbour's. */
  stranger(endpoint: string): void;
  /** For the log, which limits the rate of each kind. */
  warn(kind: string, text: string): void;
}
