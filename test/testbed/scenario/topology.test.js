import { expect, test } from 'vitest';
import { planFromFiles, planFromText, sample } from '../../support/imports.js';

const lossesOf = ({ nodes, links }) =>
  Object.fromEntries(links.map(({ from, to, quality }) => [`${nodes[from].name}>${nodes[to].name}`, quality.loss]));
const namesOf = ({ nodes }) => nodes.map(({ name }) => name);
const meshnet = (options, more = '') =>
  planFromFiles({ 's.yaml': `topology: { file: t.json, ${options} }\n${more}`, 't.json': sample('meshnet.json') });

test('meshnet-lab’s qualities become each direction’s loss, despite repeated, mixed and undeclared ids', () => {
  const plan = planFromText(sample('meshnet.json'));
  expect(namesOf(plan)).toEqual(['1', '2', 'Süd', 'gate']);
  expect(lossesOf(plan)).toStrictEqual({
    '1>2': 0.25,
    '2>1': 0.5,
    '2>Süd': 0,
    'Süd>2': 0,
    '2>gate': undefined,
    'gate>2': undefined,
  });
});

test('an ETX of 4 loses half of the frames each way', () => {
  expect(lossesOf(planFromText(sample('netjson.json')))).toEqual({
    'mill>school': expect.closeTo(0.2),
    'school>mill': expect.closeTo(0.2),
    'school>tower': 0.5,
    'tower>school': 0.5,
  });
});

test('olsrd’s fixed-point costs are scaled, and those of another metric left out, each with a note', () => {
  const scaled = planFromText(sample('netjson.json').replace('1.5625', '1024').replace(': 4 ', ': 4096 '));
  expect(lossesOf(scaled)).toMatchObject({ 'mill>school': 0, 'school>tower': 0.5 });
  const other = planFromText(sample('netjson.json').replace('ETX', 'hops'));
  expect(other.links.map(({ quality }) => quality)).toEqual([{}, {}, {}, {}]);
  expect([...scaled.notes, ...other.notes]).toEqual([expect.stringMatching(/1024/), expect.stringMatching(/"hops"/)]);
});

test('the best of parallel links counts, and a direction in which nothing arrives is none', () => {
  const links = [0.5, 0.75, 0.25].map((tq) => ({ source: 'a', target: 'b', source_tq: tq, target_tq: 0 }));
  expect(lossesOf(planFromText(JSON.stringify({ links })))).toStrictEqual({ 'a>b': 0.25 });
});

test('links are picked by type, and `largest` drops the nodes that this cuts off', () => {
  expect(Object.keys(lossesOf(meshnet('types: VPN')))).toEqual(['2>Süd', 'Süd>2']);
  const plan = meshnet('types: [wifi], largest: true');
  expect(namesOf(plan)).toEqual(['1', '2', 'gate']);
  expect(Object.keys(lossesOf(plan))).toEqual(['1>2', '2>1', '2>gate', 'gate>2']);
  expect(() => meshnet('types: wify')).toThrow(/did you mean "wifi"/);
});

test('`quality: false` leaves loss to the radio, and a listed link replaces the map’s', () => {
  const plan = meshnet('quality: false', 'links: [{ from: 2, to: gate, loss: 0.3 }]');
  expect(plan.links).toHaveLength(6);
  expect(lossesOf(plan)).toEqual({ '2>gate': 0.3, 'gate>2': 0.3 });
});
