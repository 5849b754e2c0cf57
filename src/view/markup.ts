/** The picture's HTML, which its script brings to life: as a page of its own, or as a replay in a report. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { packageFile } from '../base/package-file.ts';
import { Html, type HtmlContent, html, note, Script } from '../experiments/results/report/page.ts';
import type { Recording } from './protocol.ts';
import { MAX_NODES } from './recorder/recorder.ts';

const built = (name: string): string => readFileSync(packageFile(`dist/page/${name}`), 'utf8');

const LEGEND = [
  ['packet', 'packet'],
  ['request', 'route request'],
  ['reply', 'reply'],
  ['forged', 'forged message'],
  ['swallowed', 'swallowed'],
  ['lost', 'lost'],
  ['defense', 'the defense acts'],
];

function picture(kind: 'live' | 'replay', bar: HtmlContent): Html {
  return html`<style>${new Html(built('style.css'))}</style>
<div class="view ${kind}">
<div class="bar">${bar}</div>
<div class="map">
<canvas class="links" role="img" aria-label="The links, the routes and the packets"></canvas>
<canvas class="traffic"></canvas>
<div class="nodes"></div>
<div class="marks"></div>
<div class="banner" role="status"></div>
</div>
<div class="legend">${LEGEND.map(([sign, words]) => html`<span><i class="${sign}"></i>${words}</span>`)}<span class="hint"></span></div>
<div class="side">
<div class="delivery"><div class="figure"><output aria-label="Delivery" aria-live="off">–</output><span></span></div><canvas role="img" aria-label="Delivery over time"></canvas></div>
<div class="inspector" role="region" aria-label="The chosen node" hidden></div>
<ol class="story" role="log" aria-live="off" aria-label="What happens"></ol>
</div>
</div>
`;
}

export function livePage(title: string): { page: string; policy: string } {
  const script = new Script(built('live.js'));
  const bar = html`<h1>${title}</h1><span class="clock"></span>
<label>Defense <select name="defense"></select></label>
<button type="button" name="again">Start over</button>
<label class="attack">Attack <select name="attack"></select></label>
<button type="button" name="inject" class="danger">Add attacker</button>
<button type="button" name="finish">Finish</button>`;
  const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title} – Meshward</title>
</head>
<body style="margin: 0">
${picture('live', bar)}${script}
</body>
</html>
`;
  const policy = `default-src 'none'; script-src ${script.source}; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'`;
  return { page: page.markup, policy };
}

/** The recordings are gzipped, which leaves an eighth. */
export function replay(recordings: readonly (Recording | undefined)[]): HtmlContent[] {
  if (recordings.includes(undefined)) return [note(`There is no replay of a network of more than ${MAX_NODES} nodes.`)];
  const runs = (recordings as Recording[]).map((recording, index) => {
    const packed = gzipSync(JSON.stringify(recording)).toString('base64');
    return html`<button type="button" aria-pressed="${String(index === 0)}" data-recording="${packed}">${recording.label}</button>`;
  });
  const bar = html`<span class="runs" role="group" aria-label="Run">${runs}</span>
<button type="button" name="play">Play</button>
<input type="range" name="time" aria-label="Time" min="0" step="100" value="0">
<span class="clock"></span>
<select name="pace" aria-label="Speed">${[0.01, 0.1, 0.5, 1, 4, 16].map((pace) => html`<option value="${pace}"${pace === 1 && ' selected'}>${pace}×</option>`)}</select>
<button type="button" name="full">Full screen</button>`;
  return [picture('replay', bar), new Script(built('replay.js'))];
}
