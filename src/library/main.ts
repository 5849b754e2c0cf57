/** The package's library. What is exported here is kept for ever; docs/library.md and docs/plugins.md describe it. */

// The router and the simulator
export { BadInput } from '../input/errors.ts';
export { describe as describeEvent, type NodeEvent } from '../node/events.ts';
// Plug-ins
export { type Definition, defineAttack, defineDefense } from '../plugins/definition.ts';
export { register } from '../plugins/register.ts';
export type { Result } from '../results/result.ts';
export type { RouterEvent } from '../routing/events.ts';
export type { Envelope, Hooks, Next, Node } from '../routing/plugin.ts';
export type { Offer } from '../routing/routes.ts';
// Addresses and messages
export { type Address, BROADCAST, formatAddress } from '../wire/address.ts';
export { isMalformed } from '../wire/codec.ts';
export { pack, unpack } from '../wire/fields.ts';
export type { Frame } from '../wire/frame.ts';
export {
  extend,
  extension as defineExtension,
  extensionOf,
  type Layout,
  message as defineMessage,
  type Part,
  type PartOf,
  payload as definePayload,
} from '../wire/layout.ts';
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
} from '../wire/messages.ts';
export { type Sequence, toSequence } from '../wire/sequence.ts';
export { type Codec, createCodec, field, toAddress } from './codec.ts';
export { type Cache, createCache, option } from './plugin-kit.ts';
export { createRouter, type Route, type Router, type RouterOptions, type RouterOutput } from './router.ts';
export { type SimulateOptions, simulate } from './simulate.ts';
