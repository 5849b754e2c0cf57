/** For a file of tests that run Compose networks, one after another, on a Docker engine of the file's own. */
import { afterAll, afterEach, beforeEach, expect, vi } from 'vitest';
import { inEngine, privateDocker } from './docker.js';
import { need, needTool } from './requirements.js';
import { MESHWARD, Sandbox } from './sandbox.js';

/** The first to join the committed network. */
export const ATTACKER = '10.77.0.9';

export const patiently = (check) => vi.waitFor(check, { timeout: 60_000, interval: 500 });

export function composeFixture() {
  const box = new Sandbox();
  /** The environment in which `docker` talks to the engine, once that runs. */
  const engine = {};

  async function output(command, env = {}) {
    const { status, stdout, stderr } = await box.start(command, { ...engine, ...env }).ended;
    if (status !== 0) throw new Error(`${command.join(' ')} ended with status ${status}:\n${stderr}`);
    return stdout;
  }

  const compose = (line, env) => output(['docker', 'compose', ...line.split(' ')], env);
  const log = () => compose('logs --no-color --no-log-prefix conductor');

  /** The conductor's figures, once `count` whole lines of them have followed these words and the `settling` lines after them. */
  function figuresAfter(words, { settling = 2, count = 2 } = {}) {
    return vi.waitFor(
      async () => {
        const [, ...rest] = (await log()).split(words);
        const lines = [...(rest.at(-1) ?? '').matchAll(/delivered \((\d+) of (\d+)\)(?:, ([\d.]+) hops)?/g)].slice(
          settling,
          settling + count,
        );
        expect(lines).toHaveLength(count);
        const sum = (column) => lines.reduce((total, line) => total + Number(line[column]), 0);
        const figures = { ratio: sum(1) / sum(2), hops: sum(3) / count };
        console.info(`after "${words}": ${sum(1)} of ${sum(2)} delivered`);
        return figures;
      },
      { timeout: 90_000, interval: 1000 },
    );
  }

  async function expectDelivery(words, least, options) {
    const { ratio, hops } = await figuresAfter(words, options);
    expect(ratio).toBeGreaterThanOrEqual(least);
    expect(hops).toBeGreaterThanOrEqual(3);
  }

  /** Waits until the network has started and a whole line of figures shows it delivering. That is slow on a busy machine. */
  const expectRunning = (defense) =>
    patiently(async () => {
      const since = (await log()).split(`with the defense ${defense}.`)[1] ?? '';
      expect(since).toMatch(/100\.0 % delivered \((\d\d+) of \1\), [3-9]\.\d hops/);
    });

  const tshark = (filter, field, ...flags) =>
    box.output(['tshark', ...flags, '-r', 'captures/meshward.pcap', '-Y', filter, '-T', 'fields', '-e', field]);

  /** Plays the scenario to its end, from a Compose file made for it. */
  async function resultOf(path, scenario, ...flags) {
    box.write(path, JSON.stringify(scenario));
    box.write('my.yaml', await output([...MESHWARD, 'compose', path, ...flags]));
    try {
      const printed = await compose('--file my.yaml up --no-log-prefix --no-color');
      expect(printed).not.toContain('ERROR');
      return JSON.parse(/\{"version".*\}/.exec(printed)[0]);
    } finally {
      await compose('--file my.yaml down');
    }
  }

  beforeEach(async ({ skip }) => {
    need(skip, process.getuid() === 0, 'root');
    needTool(skip, 'dockerd', 'docker.io');
    needTool(skip, 'debootstrap');
    needTool(skip, 'tshark');
    needTool(skip, '/usr/bin/python3', 'python3');
    if (!engine.DOCKER_HOST) Object.assign(engine, await privateDocker(box));
  });
  afterEach(() => engine.DOCKER_HOST && compose('--profile * down --remove-orphans'));
  afterAll(() => box.close());

  /** Asks the view from the engine's own network, which stands for the user's machine. */
  async function view(command, host = '127.0.0.1') {
    const script = `fetch('http://${host}:8654/command', { method: 'POST', headers: { 'content-type': 'application/json' }, body: process.argv[1] })
    .then((answer) => answer.text(), (error) => JSON.stringify({ error: error.cause.code })).then(console.log)`;
    return JSON.parse(await output([...inEngine(engine), process.execPath, '-e', script, JSON.stringify(command)]));
  }

  return { box, engine, output, compose, log, figuresAfter, expectDelivery, expectRunning, tshark, resultOf, view };
}
