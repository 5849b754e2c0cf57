import { beforeEach, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { ATTACKS } from '../../../src/attacks/list.ts';
import { object, optional } from '../../../src/base/input/schema.ts';
import { check, labelled } from '../../../src/base/input/source.ts';
import { DEFENSES } from '../../../src/defenses/list.ts';
import {
  BadInput,
  createRouter,
  DATA,
  defineAttack,
  defineDefense,
  defineExtension,
  defineMessage,
  definePayload,
  field,
  option,
  RREQ,
  toAddress,
} from '../../../src/library/main.ts';
import { attackChoice, defenseChoice } from '../../../src/runtime/node/choices.ts';
import { register as addTo } from '../../../src/runtime/plugins/register.ts';
import { Registry } from '../../../src/runtime/plugins/registry.ts';
import { Network, simulate as simulateWith, withNodes } from '../../support/network.js';
import { AMBUSH } from '../../support/plugins.js';

let registry;
beforeEach(() => {
  registry = new Registry();
});

const register = (definition) => addTo(registry, definition);

function simulate(scenario, flags = {}) {
  const overrides = check(
    labelled('flags', flags),
    object(optional({ defense: defenseChoice(registry), attack: attackChoice(registry) })),
  );
  return simulateWith(scenario, { registry, ...overrides });
}

const PLAIN = { name: 'mine', summary: 'Mine.', create: () => ({}) };
const defense = (parts) => register(defineDefense({ ...PLAIN, ...parts }));
const byte = field.uint(8, 'A byte');
const withFields = (fields) => ({ layouts: [defineMessage(200, 'MINE', 'Mine', fields)] });

describe('a defense is refused, and leaves no trace, with', () => {
  test.each([
    ['no name', { name: undefined }, /^the defense: name: missing/],
    ['a name that a flag could not hold', { name: 'a:b' }, /name: expected at most 32 small letters/],
    ['a built-in name in another spelling', { name: 'nextnode' }, /"nextnode": this name is taken/],
    ['no create', { create: undefined }, /create: expected a function/],
    ['a misspelt key', { layout: [] }, /unknown key "layout"; did you mean "layouts"/],
    ['a value for a schema', { options: { limit: 3 } }, /options: limit: expected a schema/],
    ['one schema for all options', { options: z.object({}) }, /a schema for each option/],
    ['an option called name', { options: { name: option.text } }, /none can be named "name"/],
    ['an unknown parameter of AODV', { aodv: { helo: true } }, /aodv.helo: .*did you mean "hello"/],
    ['no hooks', { create() {} }, /must return an object of hooks/],
    ['an async create', { create: async () => ({}) }, /must return an object of hooks/],
    ['an unknown hook', { create: () => ({ recieve() {} }) }, /unknown hook "recieve"; did you mean "receive"/],
    ['a hook that is no function', { create: () => ({ judge: 'no' }) }, /`judge` must be a function/],
    ['an async hook', { create: () => ({ async receive() {} }) }, /must not be async/],
    ['layouts that are none', { layouts: [{ type: 200 }] }, /expected a list of what defineMessage/],
    ['a taken type', { layouts: [defineMessage(32, 'MINE', 'Mine', {})] }, /type 32 is taken by DATA; \d+ is free/],
    ['the type of IP packets', { layouts: [definePayload(4, 'MINE', 'Mine', {})] }, /payload type 4 is taken/],
    [
      'one type twice',
      { layouts: ['A', 'B'].map((kind) => defineMessage(200, kind, '', {})) },
      /B: .* taken by A; 201 is free/,
    ],
    ['a type of the RFC’s', { layouts: [defineMessage(5, 'MINE', 'Mine', {})] }, /must be from 32 to 255/],
    ['a name that Wireshark has for another', { layouts: [defineMessage(200, 'rrep_ack', '', {})] }, /name is taken/],
    ['an empty extension', { layouts: [defineExtension(120, 'MINE', 'Mine', {})] }, /needs a field/],
    ['a field that is none', withFields({ a: 8 }), /MINE: a: expected a field/],
    ['a number too wide', withFields({ a: field.uint(64, '') }), /1 to 32 bits/],
    ['half a byte', withFields({ a: field.flag('') }), /must end on a byte; add field.reserved\(7\)/],
    ['an address off a byte', withFields({ a: field.uint(4, ''), b: field.address('') }), /b: must start on a byte/],
    ['a field after the rest', withFields({ a: field.rest(''), b: byte }), /only be the last/],
    ['a list of rests', withFields({ a: field.list(field.rest(''), '') }), /only be the last/],
    ['a field called kind', withFields({ kind: byte }), /cannot be named "kind"/],
  ])('%s', (_, parts, cause) => {
    expect(() => defense(parts)).toThrow(cause);
    expect(() => defense(parts)).toThrow(BadInput);
    expect(registry.defenses).toEqual(DEFENSES);
  });
});

test('two registries do not see each other’s plug-ins, and the library sees neither’s', () => {
  const other = new Registry();
  defense(withFields({ byte }));
  addTo(other, defineAttack({ ...PLAIN, name: 'theirs' }));
  const run = (scenario, registry) => () => simulateWith(scenario, { registry });
  const [defended, attacked] = [{ ...AMBUSH, defense: 'mine' }, withNodes(AMBUSH, { m: { attack: 'theirs' } })];
  expect(run(defended, registry)().defense).toBe('mine');
  expect(run(attacked, other)().delivered).toBe(10);
  expect(run(defended, other)).toThrow(/unknown defense "mine"/);
  expect(run(attacked, registry)).toThrow(/unknown attack "theirs"/);
  expect(() => createRouter({ address: '10.77.0.1', defense: 'mine' }, { transmit() {} })).toThrow(/unknown defense/);
  // The name and the message type are still free in the other.
  addTo(other, defineDefense({ ...PLAIN, layouts: [defineMessage(200, 'OTHER', 'Another', {})] }));
  const kinds = [registry, other].map((one) => one.codecFor({ name: 'mine' }).layouts.at(-1).kind);
  expect(kinds).toEqual(['MINE', 'OTHER']);
});

test('two plug-ins share neither a name nor a type, but may share a layout', () => {
  const { layouts } = withFields({ byte });
  defense({ layouts });
  defense({ name: 'second', layouts });
  expect(() => defense({})).toThrow(/name is taken/);
  expect(() => defense({ name: 'third', layouts: [defineMessage(200, 'OTHER', '', {})] })).toThrow(/taken by MINE/);
});

test.each([
  [{ name: 'none' }, /name is taken/],
  [{ options: { from: option.text } }, /none can be named "from"/],
  [withFields({ byte }), /unknown key "layouts"/],
])('an attack with %o is refused', (parts, cause) => {
  expect(() => register(defineAttack({ ...PLAIN, ...parts }))).toThrow(cause);
});

test('options have their defaults, units and errors', () => {
  const seen = new Set();
  const create = (_, { wait }) => seen.add(wait) && {};
  defense({ options: { wait: option.duration.default(5) }, create });
  for (const typed of ['mine', 'mine:wait=1.5s']) simulate(AMBUSH, { defense: typed });
  expect([...seen]).toEqual([5, 1500]);
  expect(() => simulate(AMBUSH, { defense: 'mine:wait=soon' })).toThrow(/wait: expected a /);
  expect(() => simulate(AMBUSH, { defense: 'mine:wiat=1' })).toThrow(/did you mean "wait"/);
});

test('hooks may be the methods of a class, and a judge’s false is no refusal', () => {
  class Sceptic {
    most = 1000;
    judge({ sequence }) {
      return sequence > this.most && 'too fresh';
    }
  }
  defense({ create: () => new Sceptic() });
  expect(simulate(AMBUSH, { defense: 'mine' })).toMatchObject({ sent: 10, delivered: 10 });
});

test('a defense that needs an identity can sign, and its neighbours can verify', () => {
  const VOUCHER = defineMessage(200, 'VOUCHER', 'Signed', { signature: field.bytes(64, 'Of nothing') });
  const verdicts = [];
  defense({
    layouts: [VOUCHER],
    needsIdentity: () => true,
    create({ credentials, after, transmit }) {
      const signed = new Uint8Array(1);
      const voucher = VOUCHER.of({ signature: credentials.keys.signing.sign(signed) });
      return {
        transmit(envelope, next) {
          if (RREQ.is(envelope.message)) after(20, () => transmit(envelope.to, voucher));
          next(envelope);
        },
        receive(envelope, next) {
          if (!VOUCHER.is(envelope.message)) return next(envelope);
          verdicts.push(credentials.verify(credentials.lookUp(envelope.from), signed, envelope.message.signature));
        },
      };
    },
  });
  simulate(AMBUSH, { defense: 'mine', attack: 'none' });
  expect(new Set(verdicts)).toEqual(new Set([true]));
});

test('every built-in attack runs against a defense that it has never heard of, as it does against none', () => {
  defense({});
  const scenario = {
    ...AMBUSH,
    duration: '2s',
    nodes: ['a', 'c', ...['b', 'm'].map((name) => ({ name, attack: 'mute' }))],
  };
  for (const { name: attack } of ATTACKS) {
    const [plain, own] = ['none', 'mine'].map((defense) => simulate(scenario, { defense, attack }));
    expect(own, attack).toEqual({ ...plain, defense: 'mine' });
  }
});

describe('an error names the plug-in, the place and the node', () => {
  const boom = () => {
    throw new Error('boom');
  };
  test.each([
    ['a hook', () => ({ send: boom }), /^the defense "mine" failed in `send`, at 10.77.0.1 after 0.500 s: Error: boom/],
    ['a timer', (node) => node.after(250, boom) && {}, /failed in a timer, at 10.77.0.1 after 0.250 s/],
    ['create', boom, /failed in `create`/],
    ['sending too early', (node) => node.hello(), /node.hello cannot be used yet; put it in node.after/],
    ['a delay that is no number', (node) => node.after(undefined, boom), /node.after takes milliseconds/],
    [
      'an undeclared message',
      (node) => ({ send: () => node.transmit(1, { kind: 'X' }) }),
      /`send`.*X is not among the layouts/,
    ],
  ])('in %s', (_, create, message) => {
    defense({ create });
    expect(() => simulate(AMBUSH, { defense: 'mine' })).toThrow(message);
  });

  test('and blames the one that threw, not the one that called it', () => {
    register(
      defineAttack({ ...PLAIN, name: 'outer', create: () => ({ receive: (envelope, next) => next(envelope) }) }),
    );
    defense({ create: (node) => (node.address % 256 === 4 ? { receive: boom } : {}) });
    expect(() => simulate(AMBUSH, { defense: 'mine', attack: 'outer' })).toThrow(/^the defense "mine" failed/);
  });
});

test('a packet that is lost under a sender’s address that no node has counts as lost', () => {
  const [from, to] = ['10.77.9.8', '10.77.9.9'].map(toAddress);
  const transmit = (envelope, next) => next(DATA.is(envelope.message) ? { ...envelope, from, to } : envelope);
  register(defineAttack({ ...PLAIN, create: () => ({ transmit }) }));
  const radio = { shared: false, linkFeedback: false };
  const scenario = withNodes({ ...AMBUSH, radio }, { b: { attack: 'mine' }, m: { attack: 'none' } });
  expect(simulate(scenario)).toMatchObject({ sent: 10, delivered: 0, dropped: { link: 10 } });
});

test('an attack with times tells whom it distrusts and which path it takes, between those times', () => {
  const suspect = toAddress('10.77.0.1');
  const distrust = { suspect, blocked: true, reason: 'spite' };
  register(defineAttack({ ...PLAIN, create: () => ({ distrusts: () => [distrust], pathTo: (to) => [to] }) }));
  const network = new Network(withNodes(AMBUSH, { m: { attack: 'mine:from=1s:until=2s' } }), { registry });
  const answers = [500, 1500, 2500].map((atMs) => {
    network.run(atMs / 1000);
    return [network.router('m').distrusts(atMs), network.router('m').pathTo(suspect, atMs)];
  });
  expect(answers).toEqual([
    [[], undefined],
    [[distrust], [suspect]],
    [[], undefined],
  ]);
});

test.each([
  [{ address: '10.77.0.256' }, /createRouter: address: expected an IPv4 address/],
  [{ defence: 'none' }, /did you mean "defense"/],
  [{ defense: 'srd' }, /needs an `identity`/],
  [{ defense: 'ids' }, /needs `anchors`/],
])('createRouter refuses %o', (options, cause) => {
  expect(() => createRouter({ address: '10.77.0.1', ...options }, { transmit() {} })).toThrow(cause);
});
