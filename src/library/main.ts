/** The package's library. What is exported here is kept for ever; docs/library.md and docs/plugins.md describe it. */

// Adds the backbone's events to the type `RouterEvent`.
import '../defenses/backbone/events.ts';

// Addresses and messages
export { type Address, BROADCAST, formatAddress } from '../base/address.ts';
// The router and the simulator
export { BadInput } from '../base/errors.ts';
export type { Offer } from '../core/aodv/route-table.ts';
export type { RouterEvent } from '../core/events.ts';
export type { Envelope, Hooks, Next, Node } from '../core/plugin.ts';
export { isMalformed } from '../core/wire/codec.ts';
export { pack, unpack } from '../core/wire/fields.ts';
export type { Frame } from '../core/wire/frame.ts';
export {
  extend,
  extension as defineExtension,
  extensionOf,
  type Layout,
  message as defineMessage,
  type Part,
  type PartOf,
  payload as definePayload,
} from '../core/wire/layout.ts';
export {
  DATA,
  type Data,
  HOP_LIMIT,
  isHello,
  plainReply,
  RERR,
  type Rerr,
  RREP,
  RREP_ACK,
  RREQ,
  type Rrep,
  type Rreq,
} from '../core/wire/messages.ts';
export { type Sequence, toSequence } from '../core/wire/sequence.ts';
export { describe as describeEvent, type NodeEvent } from '../runtime/node/events.ts';
// Plug-ins
export { type Definition, defineAttack, defineDefense } from '../runtime/plugins/definition.ts';
export type { Result } from '../testbed/ledger/result.ts';
export { type Codec, createCodec, field, toAddress } from './codec.ts';
export { type Cache, createCache, option, register } from './plugin-kit.ts';
export { createRouter, type Route, type Router, type RouterOptions, type RouterOutput } from './router.ts';
export { type SimulateOptions, simulate } from './simulate.ts';
