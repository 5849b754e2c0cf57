// The live view of 100 moving nodes, each a real process, beside a blank page in the same browser. It needs Chromium.
//   npm run build && node bench/view.js
import { LAPTOP, launch, PROJECTOR, ViewPage } from '../test/support/browser.js';
import { Sandbox } from '../test/support/programs.js';

const SECONDS = 10;
const SCENARIO = { duration: 600, generate: { name: 'waypoint', nodes: 100, area: [1800, 1000], speed: 10 } };

/** The gaps between the page's frames, shortest first. */
const gapsOf = (page) =>
  page.evaluate(async (ms) => {
    const next = () => new Promise(requestAnimationFrame);
    const times = [await next()];
    while (times.at(-1) < times[0] + ms) times.push(await next());
    return times
      .slice(1)
      .map((time, at) => time - times[at])
      .sort((a, b) => a - b);
  }, 1000 * SECONDS);

const [box, browser] = [new Sandbox(), await launch()];
try {
  const file = box.write('s.json', JSON.stringify(SCENARIO));
  const run = await box
    .meshward('run', file, '--flows=10', '--attackers=5', '--defense=spaodv', '--view')
    .says(/to watch/);
  for (const viewport of [LAPTOP, PROJECTOR]) {
    const viewer = await ViewPage.of(browser, /http:\S+/.exec(run.stderr)[0], viewport);
    await viewer.page
      .getByText(/^0:[2-5]\d|^[1-9]:/)
      .first()
      .waitFor({ timeout: 300_000 });
    const ours = await gapsOf(viewer.page);
    await viewer.page.goto('about:blank');
    const blank = await gapsOf(viewer.page);
    await viewer.page.close();
    const slow = ours[Math.floor(0.95 * ours.length)].toFixed(0);
    console.log(
      `${viewport.width} by ${viewport.height}: ${(ours.length / SECONDS).toFixed(0)} frames a second, ${(ours.length / blank.length).toFixed(2)} times a blank page's; 95 % within ${slow} ms`,
    );
  }
  await run.stop();
} finally {
  await browser.close();
  await box.close();
}
