import { describe, expect, test } from 'vitest';
import { LAST_EXPIRY } from '../../../src/core/crypto/certificate.ts';
import { hash } from '../../../src/core/crypto/symmetric.ts';
import { extensionOf } from '../../../src/core/wire/layout.ts';
import { RERR } from '../../../src/core/wire/messages.ts';
import { ANSWER, SEEK, TRAIL } from '../../../src/defenses/receipts/messages.ts';
import { answerText, hopTag, NO_TAG, seekText, trailText } from '../../../src/defenses/receipts/proofs.ts';
import { linked, withNodes } from '../../support/network.js';
import { ALL_ONCE, FLOW, isCargo, keysOf, network, notes, pairKey, pathsOf, reasons, TWO_WAYS } from './network.js';

function recertify(net, name, change) {
  const { authority } = net.simulation.identities;
  change(authority, authority.directory.certificates.get(net.addressOf(name)));
}

describe('a node with a certificate from another authority', () => {
  const withOutsider = (name, paths) =>
    network(paths, withNodes(linked(...paths), { [name]: { attack: 'dropper:outsider=true:drop=0' } }));

  test.each(['s', 'm', 'd'])('gets nowhere as %s', (name) => {
    const net = withOutsider(name, ['s-m-d']);
    expect(net.run(5).delivered).toBe(0);
    expect(net.frames.filter(isCargo)).toEqual([]);
    expect(reasons(net).join()).toMatch(/foreign|forged/);
  });

  test('does not keep a flow from the longer way', () => {
    expect(withOutsider('m', TWO_WAYS).run()).toMatchObject({ ...ALL_ONCE, meanHops: 4 });
  });
});

describe.each([
  ['revoked', (authority, certificate) => authority.revoke(certificate)],
  // The one that others have seen must be the one that expires.
  ['expired', undefined],
])('once its certificate is %s', (_, revoke) => {
  function spoilt(name) {
    const net = network(TWO_WAYS);
    if (!revoke) recertify(net, name, (authority, certificate) => authority.issue(certificate, 3));
    net.run(2.99);
    if (revoke) recertify(net, name, revoke);
    return net;
  }

  test.each(['s', 'd'])('the flow of %s ends', (name) => expect(spoilt(name).run(7).delivered).toBe(20));

  test('a relay carries no more', () => {
    const net = spoilt('m');
    expect(net.run()).toMatchObject(ALL_ONCE);
    expect(net.eventsOf('delivered').filter(({ hops }) => hops === 2)).toHaveLength(20);
  });
});

test.each(['s', 'a', 'd'])('a flow outlasts the renewal of the certificate of %s', (name) => {
  const net = network(['s-a-d']);
  net.run(2.99);
  recertify(net, name, (authority, certificate) => authority.issue(certificate, LAST_EXPIRY));
  expect(net.run()).toMatchObject(ALL_ONCE);
});

test('a data frame with any one byte changed goes no further than the next node', () => {
  const net = network(['s-a-b-d'], { flows: [{ ...FLOW, size: 16 }] });
  net.run(2.95);
  let caught;
  net.intercept = (frame) => {
    if (isCargo(frame)) caught ??= frame;
    return frame.bytes !== caught?.bytes;
  };
  net.run(3.05);
  const passedOn = () => net.eventsOf('transmit', 'a').filter(({ kind }) => kind === 'DATA').length;
  const before = passedOn();
  const genuine = net.codec.encode(caught.message);
  for (let at = 0; at < genuine.length; at++) {
    const bytes = Uint8Array.from(genuine, (byte, index) => (index === at ? byte ^ 1 : byte));
    // A reserved bit means nothing, and is not passed on.
    if (JSON.stringify(net.codec.decode(bytes)) !== JSON.stringify(net.codec.decode(Uint8Array.from(genuine))))
      net.inject('s', 'a', bytes);
  }
  expect(passedOn()).toBe(before);
  net.inject('s', 'a', genuine);
  expect(passedOn()).toBe(before + 1);
});

test('a replay of all that was ever sent delivers nothing twice, and disturbs no flow', () => {
  const net = network(['s-a-b-d'], { flows: [{ ...FLOW, stop: 10.95 }], duration: 14 });
  net.run(8.05);
  const [searches, requests] = [net.eventsOf('searching').length, net.sent('RREQ').length];
  const line = ['s', 'a', 'b', 'd'];
  for (const { from, to, bytes } of [...net.frames])
    for (const receiver of line.filter((_, at) => Math.abs(at - line.indexOf(from)) === 1))
      if (to === '*' || to === receiver) net.inject(from, receiver, bytes);
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(reasons(net)).toContain('it is a replay');
  expect([net.eventsOf('searching').length, net.sent('RREQ').length]).toEqual([searches, requests]);
  expect(notes(net, 'blame')).toEqual([]);
});

test('a spoilt copy of a request that comes first does not suppress the true one', () => {
  const net = network(['s-a-d']);
  net.intercept = ({ from, message }, receiver) => {
    if (message.kind !== 'RREQ') return;
    const [seek, ...rest] = message.extensions;
    const spoilt = { ...message, extensions: [{ ...seek, key: new Uint8Array(32).fill(9) }, ...rest] };
    net.inject(from, receiver, spoilt);
  };
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(reasons(net, 'a')).toContain('its signature is wrong');
});

test('a RERR breaks nothing', () => {
  const net = network(TWO_WAYS);
  net.run(3);
  net.inject('m', 's', RERR.of({ noDelete: false, unreachable: [{ destination: net.addressOf('d'), sequence: 9 }] }));
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(pathsOf(net, 'lane')).toEqual(['s-m-d']);
});

test('a light trail that falsely names the one honest way on still reaches the source, and is blamed', () => {
  const net = network(['s-h-g-x-y-z-w-d', 'g-m-z'], { duration: 25 });
  const relay = net.addressOf('m');
  net.intercept = ({ from, message }) => {
    if (from !== 'm' || message.kind !== 'RREQ') return;
    const [seek, answer] = [extensionOf(message, SEEK), extensionOf(message, ANSWER)];
    const asked = hash(seekText(message, seek));
    const digest = answer ? hash(answerText(asked, answer)) : asked;
    const earlier = [{ relay: net.addressOf(answer ? 'h' : 'w'), serial: 0, tag: NO_TAG }];
    const hops = [...earlier, { relay, serial: 0, tag: hopTag(pairKey(net, 'm', 's'), digest, earlier, relay) }];
    const trail = TRAIL.of({ hops, signature: keysOf(net, 'm').signing.sign(trailText(digest, hops)) });
    return { ...message, extensions: [...message.extensions.filter((one) => !TRAIL.is(one)), trail] };
  };
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(pathsOf(net, 'blame')).toContain('m-h');
});
