/** Datagrams that wait to be sent. A train is a run of them that Linux takes in one call: one way, and one size. */
import type { UdpTarget } from './socket.ts';

/** Smaller datagrams go singly, so that a capture shows each message of routing by itself. */
const LEAST_BYTES = 512;
/** The kernel takes 64, but a queue on the way may take or drop a train whole. */
const MOST = { cars: 24, bytes: 65_507 };
/** A datagram looks for its train among the latest few. */
const LOOK_BACK = 4;

export interface GsoSegment {
  readonly bytes: Uint8Array;
  failed(cause: string): void;
}

export interface GsoBatch {
  readonly way: UdpTarget;
  /** Of each car but the last, which may be shorter. */
  readonly size: number;
  readonly cars: GsoSegment[];
}

const isSameWay = (a: UdpTarget, b: UdpTarget): boolean =>
  a.host === b.host && a.port === b.port && a.ttl === b.ttl && a.isLocal === b.isLocal;

function takes({ size, cars }: GsoBatch, length: number): boolean {
  const isOpen = size >= LEAST_BYTES && cars.at(-1)?.bytes.length === size;
  return (
    isOpen &&
    length >= LEAST_BYTES &&
    length <= size &&
    cars.length < MOST.cars &&
    cars.length * size + length <= MOST.bytes
  );
}

/** The datagrams of one way keep their order. None of more than `largest` bytes joins another. */
export function coalesce(trains: GsoBatch[], car: GsoSegment, way: UdpTarget, largest: number): void {
  const { length } = car.bytes;
  const train = trains.slice(-LOOK_BACK).findLast((other) => isSameWay(other.way, way));
  if (train && train.size <= largest && takes(train, length)) train.cars.push(car);
  else trains.push({ way, size: length, cars: [car] });
}
