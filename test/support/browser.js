/** Real Chromium, and the picture as a user sees it. */
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { until } from './programs.js';

export const LAPTOP = { width: 1366, height: 768 };
export const PROJECTOR = { width: 1920, height: 1080 };

export function launch() {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

export class ViewPage {
  /** Errors of the page's script, breaches of its policy, dialogs, and requests to anywhere else. */
  problems = [];

  static async of(browser, url, viewport = LAPTOP) {
    const viewer = new ViewPage(await browser.newPage({ viewport }), url);
    await viewer.page.goto(url);
    return viewer;
  }

  constructor(page, url) {
    this.page = page;
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => this.problems.push(error.message));
    page.on('dialog', (dialog) => this.problems.push(dialog.message()) && dialog.dismiss());
    page.on('console', (line) => /Content Security Policy/.test(line.text()) && this.problems.push(line.text()));
    page.on('request', (request) => request.url().startsWith(url) || this.problems.push(request.url()));
  }

  button = (name) => this.page.getByRole('button', { name, exact: true });
  click = (name) => this.button(name).click();
  reads = (pattern) => this.page.locator('.story li', { hasText: pattern }).first().waitFor();
  /** The earliest line first. */
  story = async () => (await this.page.locator('.story li span').allTextContents()).reverse();
  delivery = async () => Number.parseInt(await this.page.getByLabel('Delivery', { exact: true }).textContent(), 10);
  seesDelivery = (least, most) => until(async () => this.delivery().then((share) => share >= least && share <= most));

  /** From now on, keeps the text of each label that the picture shows. One is gone too soon to be looked for. */
  recordMarks() {
    return this.page.locator('.marks').evaluateHandle((layer) => {
      const texts = [];
      const keep = ({ addedNodes }) => texts.push(...[...addedNodes].map(({ textContent }) => textContent));
      new MutationObserver((changes) => changes.forEach(keep)).observe(layer, { childList: true });
      return texts;
    });
  }

  /** The names along the route that the story last told of. */
  async route(from, to) {
    const line = (await this.story()).findLast((text) => text.startsWith(`Packets from ${from} reach ${to} `));
    return line && [from, ...(/by way of (.*)\.$/.exec(line)?.[1].split(/, | and /) ?? []), to];
  }

  /** Once the picture has come to rest. */
  async placeOf(name) {
    await this.button(name).hover();
    const { x, y, width, height } = await this.button(name).boundingBox();
    return [x + width / 2, y + height / 2];
  }

  async middleOf(one, other) {
    const [a, b] = [await this.placeOf(one), await this.placeOf(other)];
    return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  }

  /** Whether the canvas has a colour there that is no grey, as a route's is and a bare link's is not. */
  isColouredAt([x, y]) {
    return this.page.locator('.links').evaluate(
      (canvas, [x, y]) => {
        const { left, top } = canvas.getBoundingClientRect();
        const { data } = canvas.getContext('2d').getImageData(x - left - 12, y - top - 12, 24, 24);
        return data.some((red, at) => at % 4 === 0 && data[at + 3] > 100 && data[at + 2] - red > 100);
      },
      [x, y],
    );
  }

  async drag(name, [x, y]) {
    const { mouse } = this.page;
    await mouse.move(...(await this.placeOf(name)));
    await mouse.down();
    await mouse.move(x, y, { steps: 5 });
    await mouse.up();
  }
}
