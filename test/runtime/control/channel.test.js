import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { parseAddress } from '../../../src/base/address.ts';
import { Channel, toJson } from '../../../src/runtime/control/channel.ts';

const [A, B] = ['10.77.0.1', '10.77.0.2'].map(parseAddress);

function crossed(notice) {
  const wire = new PassThrough();
  const channel = new Channel(wire, wire);
  channel.notify(notice);
  return new Promise((resolve) => {
    channel.onNotice = resolve;
  });
}

test('addresses cross in their dotted form, however deep they lie, and come back as numbers', async () => {
  const notice = { id: A, rows: [{ nextHop: A, path: [A, B], destination: null }] };
  expect(JSON.parse(toJson(notice))).toEqual({
    id: A,
    rows: [{ nextHop: '10.77.0.1', path: ['10.77.0.1', '10.77.0.2'], destination: null }],
  });
  expect(await crossed(notice)).toEqual(notice);
});

test('a plug-in’s options cross as they were written, whatever they are called', async () => {
  const options = { suspect: '10.77.0.2', by: 0.5, path: ['10.77.0.1'], inner: { to: '10.77.0.1' } };
  expect(await crossed({ attack: { name: 'own', options } })).toEqual({ attack: { name: 'own', options } });
});
