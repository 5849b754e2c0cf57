/** The insider m, beside the relay b, has a valid identity and has heard everything. */
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/base/random.ts';
import { sealBox } from '../../../src/core/crypto/box.ts';
import { publicKeysOf } from '../../../src/core/crypto/credentials.ts';
import { withPurpose } from '../../../src/core/crypto/symmetric.ts';
import { extend, extensionOf } from '../../../src/core/wire/layout.ts';
import { plainReply, RERR } from '../../../src/core/wire/messages.ts';
import { CHECKS_PER_SECOND } from '../../../src/defenses/signature-gate.ts';
import { askedOf, makeReply, makeRequest, requestText } from '../../../src/defenses/srd/handshake.ts';
import { SRD_REPLY, SRD_REQUEST } from '../../../src/defenses/srd/messages.ts';
import { linked, Network } from '../../support/network.js';

const random = seededRandom(1);

function standing(additions = {}) {
  const flows = [{ from: 'a', to: 'd', rate: 10, start: 1.05 }];
  const network = new Network({
    ...linked('a-b-c-d', 'b-m'),
    flows,
    defense: 'srd',
    aodv: { ttlStart: 3 },
    duration: 30,
    ...additions,
  });
  network.run(2);
  return network;
}

const keysOf = (network, name) => network.simulation.identities.credentialsOf(network.indexOf(name)).keys;
const reasons = (network, name) => network.eventsOf('refused', name).map(({ reason }) => reason);

function expectTrafficToFlow(network) {
  const before = network.run(24).delivered;
  const result = network.run();
  expect(result.delivered - before).toBe(50);
  expect(result.duplicates).toBe(0);
  expect(network.route('b', 'd').nextHop).toBe('c');
}

/** Makes a search again, and lets `meddle` at b while that request is pending there. */
function duringNextDiscovery(network, meddle) {
  network.simulation.conductor.act({ type: 'restart', node: network.indexOf('a') });
  let done = false;
  network.intercept = ({ from, message }, receiver) => {
    if (done || from !== 'b' || receiver !== 'm' || message.kind !== 'RREQ') return;
    done = true;
    meddle(message);
  };
  network.run(4);
  expect(done).toBe(true);
}

/** A request of m's own making. */
function requestBy(network, signer, originator, fields = {}) {
  const [{ message }] = network.sent('RREQ', 'a');
  const request = {
    ...message,
    originator: network.addressOf(originator),
    id: 900,
    originatorSequence: 900,
    ...fields,
  };
  return extend(
    request,
    makeRequest(request, keysOf(network, signer).signing, keysOf(network, 'd').exchange.publicKey, random).extension,
  );
}

describe('a reply is refused', () => {
  test('if it is replayed from an earlier discovery, even with the new request’s id', () => {
    const network = standing();
    const [{ message: old }] = network.sent('RREP', 'd');
    duringNextDiscovery(network, (request) => {
      network.inject('m', 'b', old);
      network.inject('m', 'b', extend(old, { ...extensionOf(old, SRD_REPLY), requestId: request.id }));
    });
    expect(reasons(network, 'b')).toEqual(['it answers no pending request', 'its signature is wrong']);
    expectTrafficToFlow(network);
  });

  test.each([
    ['m', ['its signature is wrong']],
    ['d', ['it answers no pending request']],
  ])('unless the destination signed it: signed by %s', (signer, expected) => {
    const network = standing();
    duringNextDiscovery(network, (request) => {
      const reply = { ...network.sent('RREP', 'd')[0].message, destinationSequence: 500 };
      const asked = askedOf(request, extensionOf(request, SRD_REQUEST));
      const { extension } = makeReply(
        reply,
        asked,
        keysOf(network, signer).signing,
        keysOf(network, 'm').exchange.publicKey,
        random,
      );
      network.inject('m', 'b', extend(reply, extension));
    });
    // With the destination's key the very same forgery passes, and it is the true reply that comes too late.
    expect(reasons(network, 'b').slice(0, 1)).toEqual(expected);
    if (signer === 'm') expectTrafficToFlow(network);
  });

  test.each(['destinationSequence', 'lifetimeMs'])('if its %s was changed on the way', (field) => {
    const network = standing({ events: [{ at: 3, restart: 'a' }] });
    let changes = 0;
    network.intercept = ({ message }, receiver) =>
      message.kind === 'RREP' && receiver === 'b' && changes++ === 0
        ? { ...message, [field]: message[field] + 1 }
        : true;
    expectTrafficToFlow(network);
    expect(reasons(network, 'b')).toEqual(['its signature is wrong']);
  });

  test('if it has no signature', () => {
    const network = standing();
    network.inject('m', 'b', { ...network.sent('RREP', 'd')[0].message, destinationSequence: 500, extensions: [] });
    expect(reasons(network, 'b')).toEqual(['it is not signed']);
    expectTrafficToFlow(network);
  });
});

describe('a request', () => {
  test('is refused if its source claims another’s address', () => {
    const network = standing();
    network.inject('m', 'b', requestBy(network, 'm', 'a'));
    expect(reasons(network, 'b')).toEqual(['its signature is wrong']);
    expect(network.route('b', 'a').nextHop).toBe('a');
    expectTrafficToFlow(network);
  });

  test.each(['box', 'source'])('is refused if its %s key has low order', (which) => {
    const network = standing();
    const request = requestBy(network, 'm', 'm');
    const context = withPurpose('srd key 1', request.originator, request.destination, request.id);
    const sealed = sealBox(keysOf(network, 'd').exchange.publicKey, context, Buffer.alloc(32), random.bytes(32));
    const unsigned = { ...extensionOf(request, SRD_REQUEST), box: which === 'box' ? sealed.fill(0, 0, 32) : sealed };
    network.inject(
      'm',
      'b',
      extend(request, { ...unsigned, signature: keysOf(network, 'm').signing.sign(requestText(request, unsigned)) }),
    );
    expectTrafficToFlow(network);
    expect(reasons(network, 'd')).toEqual([
      which === 'box' ? 'its box does not open' : 'the source’s key has low order',
    ]);
    expect(network.sent('RREP', 'd')).toHaveLength(1);
  });

  test('is not suppressed by a spoilt copy that comes first', () => {
    const network = standing({ events: [{ at: 3, restart: 'a' }] });
    network.intercept = ({ from, message }, receiver) => {
      if (from === 'a' && receiver === 'b' && message.kind === 'RREQ')
        network.inject('m', 'b', { ...message, originatorSequence: 77 });
    };
    expect(network.run().deliveryRatio).toBe(1);
    expect(network.eventsOf('searching', 'a')).toHaveLength(2);
    expect(reasons(network, 'b')).toEqual(['its signature is wrong']);
  });

  test('cannot be raised by a relay, nor by its source beyond a bound', () => {
    const network = standing();
    const ask = (id, signed, shown) => {
      const request = requestBy(network, 'm', 'm', {
        id,
        originatorSequence: id,
        unknownSequence: false,
        destinationSequence: signed,
      });
      network.inject('c', 'd', { ...request, destinationSequence: shown });
      return network.router('d').save().sequence;
    };
    expect(ask(900, 1, 2_000_000_000)).toBe(2);
    expect(ask(901, 2_000_000_000, 0)).toBe(3 + 2 ** 16);
    expectTrafficToFlow(network);
  });

  test('does not reset the session when it is replayed', () => {
    const network = standing();
    const [{ message }] = network.sent('RREQ', 'c');
    for (const second of [8, 14, 20]) {
      network.run(second);
      network.inject('c', 'd', message);
    }
    expect(network.run().deliveryRatio).toBe(1);
    expect(network.sent('RREP', 'd')).toHaveLength(4);
  });
});

describe('data is refused', () => {
  test('with any one bit flipped, but for those of the hop count, which relays change', () => {
    const network = standing();
    let held;
    network.intercept = (frame, receiver) => {
      if (held || receiver !== 'd') return true;
      held = frame.bytes;
      return false;
    };
    const before = network.run(2.1).delivered;
    const HOP_COUNT_AT = 2;
    for (let bit = 0; bit < held.length * 8; bit++) {
      const flipped = Uint8Array.from(held, (byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
      if (bit >> 3 !== HOP_COUNT_AT) network.inject('c', 'd', flipped);
    }
    expect(network.eventsOf('dropped').filter(({ reason }) => reason === 'altered')).toEqual([]);
    expect(network.eventsOf('delivered')).toHaveLength(before);
    network.inject('c', 'd', held);
    expect(network.eventsOf('delivered')).toHaveLength(before + 1);
    expectTrafficToFlow(network);
  });

  test('if it is a replay', () => {
    const network = standing();
    network.inject('c', 'd', network.sent('DATA', 'c')[0].bytes);
    expect(reasons(network, 'd')).toEqual(['it is a replay']);
    expectTrafficToFlow(network);
  });

  test('if it is plain, even by the source whose name it bears', () => {
    const network = standing();
    const plain = { ...network.sent('DATA', 'a')[0].message, id: 9999, protocol: 0, payload: Buffer.from('seal this') };
    for (const [from, to] of ['ba', 'mb', 'cd']) network.inject(from, to, plain);
    expect([...'abd'].flatMap((name) => reasons(network, name))).toEqual(Array(3).fill('it is not sealed'));
    expectTrafficToFlow(network);
  });
});

test('neither a HELLO in a node’s name nor a frame from its address makes a route to it', () => {
  const network = standing({ radio: { linkFeedback: false } });
  network.run(4);
  const destination = network.addressOf('d');
  const genuine = network.sent('RREP', 'd').findLast(({ to }) => to === '*').message;
  network.inject(
    'd',
    'b',
    plainReply({ hopCount: 0, destination, originator: destination, destinationSequence: 500, lifetimeMs: 2000 }),
  );
  network.inject('d', 'b', { ...genuine, destinationSequence: 500 });
  network.inject('m', 'b', genuine);
  network.inject('d', 'b', requestBy(network, 'm', 'm'));
  expect(reasons(network, 'b')).toEqual([
    'it is not signed',
    'its signature is wrong',
    'it is a HELLO in another node’s name',
  ]);
  expect(network.route('b', 'd').nextHop).toBe('c');
});

test('a RERR with a wild number does not cut the destination off', () => {
  const network = standing();
  const unreachable = [{ destination: network.addressOf('d'), sequence: 2_000_000_000 }];
  network.inject('b', 'a', RERR.of({ noDelete: false, unreachable }));
  expect(network.run().deliveryRatio).toBe(1);
});

describe('a node whose certificate no longer holds gets nothing, and the refusal says why', () => {
  const certificateOf = ({ directory }, address) => directory.certificates.get(address);
  test.each([
    [/missing/, (authority, address) => authority.directory.certificates.delete(address)],
    [/revoked/, (authority, address) => authority.revoke(certificateOf(authority, address))],
    [/expired at 1970-01-01T00:00:02Z/, (authority, address) => authority.issue(certificateOf(authority, address), 2)],
  ])('%s', (cause, spoil) => {
    for (const name of ['a', 'd']) {
      const network = standing();
      const before = network.run(2).delivered;
      spoil(network.simulation.identities.authority, network.addressOf(name));
      const result = network.run();
      expect(result).toMatchObject({ delivered: before, dropped: { refused: result.sent - before } });
      expect(reasons(network, 'a').at(-1)).toMatch(cause);
    }
  });

  test('a session does not pass to new keys at the same address', () => {
    const network = standing();
    const { delivered } = network.run(2);
    network.simulation.identities.authority.issue(
      { address: network.addressOf('a'), ...publicKeysOf(keysOf(network, 'm')) },
      1000,
    );
    expect(network.run().delivered).toBe(delivered);
  });
});

describe('a stream of forged signatures', () => {
  /** 2,000 forgeries a second at b for ten seconds. Returns how many it checked in each. */
  function flood(network, senderOf) {
    const forged = requestBy(network, 'm', 'a');
    const { scheduler } = network.simulation;
    for (let count = 0; count < 20_000; count++) {
      const frame = {
        from: senderOf(count),
        to: network.addressOf('b'),
        bytes: network.codec.encode({ ...forged, id: 1000 + count }),
      };
      scheduler.at(2000 + count / 2, () => network.simulation.hand(network.indexOf('b'), frame));
    }
    network.run(12);
    return reasons(network, 'b').filter((reason) => reason === 'its signature is wrong').length / 10;
  }

  test.each([
    ['one neighbour', (network) => () => network.addressOf('m'), 25],
    ['ever new addresses', () => (count) => 0x0b000000 + count, 1.1 * CHECKS_PER_SECOND.allStrangers],
  ])('from %s is checked at a bounded rate, and a new discovery still works', (_, senders, bound) => {
    const network = standing({ events: [{ at: 7, restart: 'a' }] });
    const perSecond = flood(network, senders(network));
    expect(perSecond).toBeGreaterThan(0);
    expect(perSecond).toBeLessThanOrEqual(bound);
    expect(network.run().deliveryRatio).toBe(1);
  });

  test('from the address of the flow’s own next hop leaves that flow alone', () => {
    const network = standing({ radio: { linkFeedback: false } });
    expect(flood(network, () => network.addressOf('c'))).toBeLessThanOrEqual(25);
    expect(network.run().deliveryRatio).toBe(1);
  });
});
