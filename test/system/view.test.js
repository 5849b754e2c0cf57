/** The live view of real processes, and a report's replay, in real Chromium. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { launch, PROJECTOR, ViewPage } from '../support/browser.js';
import { jsonLines, MESHWARD, Sandbox, until } from '../support/programs.js';
import { needTool } from '../support/requirements.js';

const box = new Sandbox();
let browser;

beforeEach(async ({ skip }) => {
  needTool(skip, 'chromium');
  browser ??= await launch();
});
afterAll(async () => {
  await browser?.close();
  await box.close();
});

async function open(url, viewport) {
  const viewer = await ViewPage.of(browser, url, viewport);
  onTestFinished(async () => {
    await viewer.page.close();
    expect(viewer.problems).toEqual([]);
  });
  return viewer;
}

async function watch(words, viewport) {
  const program = await box.meshward('run', ...words, '--view', '--view-port=0', '--json').says(/to watch/);
  onTestFinished(() => program.stop());
  const [url] = /http:\S+/.exec(program.stderr);
  return { program, url, viewer: await open(url, viewport) };
}

async function finish({ program, viewer }) {
  await viewer.click('Finish');
  const { status, stdout } = await program.ended;
  expect(status).toBe(0);
  await viewer.page.getByText('The run is over.').waitFor();
  return jsonLines(stdout);
}

async function reportOf(...words) {
  await box.output([...MESHWARD, ...words, '--report=report.html']);
  return open(pathToFileURL(box.path('report.html')).href);
}

test('a black hole that is added by a click makes delivery fall, until it is removed', async () => {
  const live = await watch(['--report=live.html']);
  const { viewer } = live;
  await viewer.seesDelivery(95, 100);
  expect((await viewer.story())[0]).toBe('a asks everyone for a way to d.');
  const marks = await viewer.recordMarks();
  await viewer.click('Add attacker');
  await until(async () => (await marks.jsonValue()).some((text) => text.includes('forged reply')));
  await viewer.reads('attacker swallows packets from a to d.');
  await viewer.seesDelivery(0, 5);

  await viewer.click('a');
  await viewer.page.getByRole('row', { name: /^d attacker 2 \d{7} / }).waitFor();
  await viewer.click('attacker');
  await viewer.click('Remove');
  await viewer.button('attacker').waitFor({ state: 'hidden' });
  await viewer.seesDelivery(95, 100);

  const [result] = await finish(live);
  expect(result.attackers).toMatchObject([{ node: 'attacker', attack: 'blackhole' }]);
  expect(result.dropped.attacker).toBeGreaterThan(30);
  const replay = await open(pathToFileURL(box.path('live.html')).href);
  await replay.page.getByText('Click a node').waitFor();
  await replay.page.getByLabel('Time', { exact: true }).press('End');
  await replay.reads('attacker is removed.');
});

test('under receipts delivery holds, and the route moves off a relay that turns into a black hole', async () => {
  const live = await watch([], PROJECTOR);
  const { viewer } = live;
  await viewer.page.getByLabel('Defense').selectOption('receipts');
  await viewer.click('Start over');
  await until(() => jsonLines(live.program.stdout).length === 1);
  await viewer.page.locator('.banner').waitFor({ state: 'hidden' });
  await viewer.seesDelivery(95, 100);
  await viewer.click('Add attacker');
  await viewer.reads('attacker joins');

  // Without g, every path to d leads through c. So the route cannot leave c by chance before it is blamed.
  const [first, second] = ['b', 'c'];
  await viewer.click('g');
  await viewer.click('Switch off');
  await viewer.button('Switch on').waitFor();
  await until(async () => (await viewer.route('a', 'd')).includes(second));
  await viewer.click(second);
  await viewer.click('Turn into blackhole');
  await viewer.reads(`${second} attacks as blackhole.`);
  await viewer.reads(new RegExp(`a blames the link (${second} –|\\w+ – ${second}:)`));
  await viewer.click('g');
  await viewer.click('Switch on');
  await until(async () => !(await viewer.route('a', 'd')).includes(second));
  await viewer.page.keyboard.press('Escape');
  await until(async () => !(await viewer.isColouredAt(await viewer.middleOf(first, second))));
  await until(async () => viewer.isColouredAt(await viewer.middleOf(...(await viewer.route('a', 'd')).slice(-2))));
  await viewer.seesDelivery(100, 100);

  const [plain, defended] = await finish(live);
  expect([plain.defense, defended.defense]).toEqual(['none', 'receipts']);
  expect(defended.attackers.map(({ node }) => node)).toEqual([second, 'attacker']);
  expect(defended.delivered + defended.inFlight).toBe(defended.sent);
  console.info(`under receipts: ${defended.delivered} of ${defended.sent} delivered, ${defended.inFlight} under way`);
});

const NAMES = ['<img src=x onerror=alert(1)>', '</script><b>"\'&amp;', 'x, y‮'];
const ROW = {
  duration: 600,
  nodes: NAMES.map((name, at) => ({ name, at: [200 * at, 0] })),
  flows: [{ from: NAMES[0], to: NAMES[2], rate: 10, start: 0 }],
};

test('a link is cut and mended by a click, a node is dragged out of range, and names stay text', async () => {
  const live = await watch([box.write('<i>row.json', JSON.stringify(ROW))]);
  const { viewer } = live;
  await viewer.seesDelivery(95, 100);
  const link = await viewer.middleOf(NAMES[0], NAMES[1]);
  await viewer.page.mouse.click(...link);
  await viewer.reads(`The link between ${NAMES[0]} and ${NAMES[1]} is cut.`);
  await viewer.seesDelivery(0, 5);
  await viewer.page.mouse.click(...link);
  await viewer.seesDelivery(95, 100);

  await viewer.drag(NAMES[1], await viewer.middleOf(NAMES[0], NAMES[1]).then(([x, y]) => [x - 120, y - 100]));
  await viewer.seesDelivery(0, 5);
  await viewer.click(NAMES[2]);
  await viewer.click('Add blackhole beside it');
  await viewer.reads('attacker joins');
  expect(await viewer.page.getByRole('heading').allTextContents()).toEqual(['<i>row.json', NAMES[2]]);
  expect(await viewer.page.locator('img, b, h1 i').count()).toBe(0);
});

test('another site can neither command the view, nor read it, nor frame it', async () => {
  const { url, viewer } = await watch([box.write('row.json', JSON.stringify(ROW))]);
  await viewer.seesDelivery(95, 100);
  const site = createServer((_, response) =>
    response.setHeader('content-type', 'text/html').end(`<iframe src="${url}"></iframe>`),
  );
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(() => site.close()));
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  const outcomes = await page.evaluate((url) => {
    const order = { method: 'POST', body: '{"type":"finish"}', headers: { 'content-type': 'application/json' } };
    const tries = [
      fetch(`${url}command`, order),
      fetch(`${url}events`),
      fetch(`${url}command`, { ...order, mode: 'no-cors' }),
    ];
    return Promise.all(
      tries.map((asked) =>
        asked.then(
          ({ type }) => type,
          () => 'refused',
        ),
      ),
    );
  }, url);
  expect(outcomes.slice(0, 2)).toEqual(['refused', 'refused']);
  expect(await page.frames()[1].locator('.view').count()).toBe(0);
  await viewer.click('Add attacker');
  await viewer.reads('attacker joins');
});

test('a simulation’s replay plays, pauses, and goes wherever the slider is put', async () => {
  const viewer = await reportOf('sim', 'late-black-hole', '--defense=none,spaodv');
  const { page } = viewer;
  const slider = page.getByLabel('Time', { exact: true });
  await viewer.button('a').waitFor();
  expect(await viewer.story()).toEqual([]);
  await viewer.click('Play');
  await viewer.reads('Packets from a reach');
  await viewer.click('Pause');
  const pausedAt = await slider.inputValue();
  await viewer.click('a');
  await page.getByRole('row', { name: /^\w b \d / }).waitFor();
  expect(await slider.inputValue()).toBe(pausedAt);

  await slider.press('End');
  await viewer.reads('m swallows packets');
  await viewer.seesDelivery(0, 0);
  await viewer.click('spaodv');
  await viewer.seesDelivery(100, 100);
  await slider.fill('2500');
  await until(async () => !(await viewer.story()).some((line) => line.startsWith('m ')));
  await page.getByLabel('Speed').selectOption('16');
  await viewer.click('Play');
  await viewer.reads('m joins');
  await viewer.button('Play').waitFor();
  expect(await slider.inputValue()).toBe(await slider.getAttribute('max'));
});

test('a replay of real processes shows names as text too', async () => {
  const viewer = await reportOf('run', box.write('row.json', JSON.stringify({ ...ROW, duration: 3 })));
  await viewer.click(NAMES[1]);
  await viewer.click('Play');
  await viewer.reads(`Packets from ${NAMES[0]} reach ${NAMES[2]} by way of ${NAMES[1]}.`);
  expect(await viewer.page.locator('img, b').count()).toBe(0);
  expect(readFileSync(box.path('report.html'), 'utf8').match(/<script/g)).toHaveLength(1);
});
