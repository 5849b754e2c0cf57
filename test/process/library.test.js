/** The package as a program imports it, and the code in its manual. */
import { mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'vitest';
import { issueIdentities } from '../support/identities.js';
import { EARNED, listingsIn, TWO_FACED, textOf } from '../support/plugins.js';
import { ROOT, test } from '../support/sandbox.js';

// By Node.js itself, which follows `exports`.
const require = createRequire(import.meta.url);
const meshward = require('meshward');

const VALUES =
  `BROADCAST BadInput DATA HOP_LIMIT RERR RREP RREP_ACK RREQ createCache createCodec createRouter defineAttack
  defineDefense defineExtension defineMessage definePayload describeEvent extend extensionOf field formatAddress isHello
  isMalformed option pack plainReply register simulate toAddress toSequence unpack`.split(/\s+/);
const TYPES =
  `Address Cache Codec Data Definition Envelope Frame Hooks Layout Next Node NodeEvent Offer Part PartOf Rerr Result
  Route Router RouterEvent RouterOptions RouterOutput Rrep Rreq Sequence SimulateOptions`.split(/\s+/);

test('it exports these names, which must be kept for ever, and the manual has each', () => {
  const types = [...textOf('src/library/main.ts').matchAll(/\btype (?:\{ )?([\w, ]+?)(?= \} from)|\btype (\w+)/g)];
  expect(Object.keys(meshward).sort()).toEqual(VALUES);
  expect(Object.keys(meshward.field).join(' ')).toBe('flag uint reserved address sequence bytes rest record list');
  expect(Object.keys(meshward.option).join(' ')).toBe('whole truth choice text duration distance share address');
  const words = new Set(types.flatMap(([all]) => all.match(/\w+/g)));
  expect([...words].filter((word) => word !== 'type' && !VALUES.includes(word)).sort()).toEqual(TYPES);
  const manual = textOf('docs/library.md') + textOf('docs/plugins.md');
  expect([...VALUES, ...TYPES].filter((name) => !new RegExp(`\`${name}\\b`).test(manual))).toEqual([]);
  expect(() => require('meshward/dist/src/routing/router.js')).toThrow(/not defined by "exports"/);
});

test('the examples of the reference print what it says', async ({ box }) => {
  const listings = listingsIn('library', 'js');
  mkdirSync(box.path('node_modules'));
  symlinkSync(ROOT, box.path('node_modules/meshward'), 'junction');
  const imports = listings.map(({ code }, index) => box.write(`${index}.mjs`, code) && `import './${index}.mjs';`);
  expect(listings).toHaveLength(4);
  expect(await box.output([process.execPath, box.write('all.mjs', imports.join('\n'))])).toBe(
    listings.map(({ output }) => output).join(''),
  );
});

test('the tutorial lists the examples; its defense stops a black hole, and its attack beats that', () => {
  expect(listingsIn('own-defense', 'js').map(({ code }) => code)).toEqual([EARNED, TWO_FACED]);
  for (const name of ['earned', 'two-faced']) meshward.register(require(`../../examples/${name}.js`).default);
  const mean = (defense, attack) =>
    [1, 2, 3].reduce(
      (sum, seed) => sum + meshward.simulate('arena', { defense, attack, seed, duration: '15s' }).deliveryRatio / 3,
      0,
    );
  expect(mean('none', 'blackhole')).toBeLessThan(0.5);
  expect(mean('earned', 'blackhole')).toBeGreaterThan(0.9);
  expect(mean('earned', 'two-faced')).toBeLessThan(0.5);
});

test('two routers with identities carry a packet that the link cannot read', ({ box }) => {
  issueIdentities(box, 1, 2);
  const [air, sent, delivered] = [[], [], []];
  const output = {
    transmit: (frame) => air.push(frame),
    deliver: ({ payload }) => delivered.push(`${Buffer.from(payload)}`),
  };
  const create = (host, identity = box.path(`${host}.id`)) =>
    meshward.createRouter({ address: `10.77.0.${host}`, defense: 'srd', identity, linkFeedback: true }, output);
  const routers = [create(1), create(2)];
  routers[0].send({ destination: routers[1].address, protocol: 200, id: 1, payload: Buffer.from('a secret') }, 0);
  for (let now = 0; now < 2000; now++) {
    const frames = air.splice(0);
    sent.push(...frames.map(({ bytes }) => bytes));
    for (const router of routers) {
      for (const frame of frames) router.receive(frame, now);
      if (router.deadline <= now) router.tick(now);
    }
  }
  expect(delivered).toEqual(['a secret']);
  expect(Buffer.concat(sent).includes('a secret')).toBe(false);
  expect(() => create(2, box.path('1.id'))).toThrow(/is the identity of 10.77.0.1, not of 10.77.0.2/);
});
