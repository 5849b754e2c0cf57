/** A self-contained HTML page, in which whatever is not marked as HTML is text. */
import { createHash } from 'node:crypto';

export class Html {
  constructor(readonly markup: string) {}
}

export type HtmlContent = Html | string | number | false | undefined | readonly HtmlContent[];

function markupOf(content: HtmlContent): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === 'object') return content.map(markupOf).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(strings: TemplateStringsArray, ...values: HtmlContent[]): Html {
  return new Html(strings.map((string, index) => string + markupOf(values[index])).join(''));
}

/** The first `names` columns are set to the left, and the others, which hold numbers, to the right. */
export function table(header: readonly HtmlContent[], rows: readonly (readonly HtmlContent[])[], names = 1): Html {
  const line = (tag: 'th' | 'td', cells: readonly HtmlContent[]) =>
    html`<tr>${cells.map((cell, column) => html`<${tag}${column < names && html` class="name"`}>${cell}</${tag}>`)}</tr>\n`;
  return html`<div class="scroll"><table><thead>${line('th', header)}</thead><tbody>${rows.map((row) => line('td', row))}</tbody></table></div>`;
}

export function section(title: string, ...content: HtmlContent[]): Html {
  return html`<section><h2>${title}</h2>\n${content}</section>\n`;
}

export function note(text: HtmlContent): Html {
  return html`<p class="note">${text}</p>`;
}

/** Folded away until the reader opens it. */
export function details(summary: string, content: HtmlContent): Html {
  return html`<details><summary>${summary}</summary>${content}</details>`;
}

/** Side by side, as far as the window allows. */
export function panels(content: readonly HtmlContent[]): Html {
  return html`<div class="panels">${content}</div>`;
}

const STYLE = new Html(`
body { max-width: 72rem; margin: 2rem auto; padding: 0 1.25rem; font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; overflow-wrap: break-word }
h1 { font-size: 1.7rem; margin-bottom: .25rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; padding-top: 1rem; border-top: 1px solid #dde2e8 }
p { max-width: 52rem; margin: .4rem 0 }
.note, summary { color: #566170 }
summary { cursor: pointer }
.scroll { overflow-x: auto }
table { border-collapse: collapse; margin: .5rem 0; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; text-align: right; border-bottom: 1px solid #e8ebef; unicode-bidi: plaintext }
th { vertical-align: bottom; font-weight: 600; border-bottom-color: #98a2b0 }
td { white-space: nowrap }
tbody tr:hover { background: #f4f6f9 }
.name { text-align: left; white-space: normal }
.panels { display: flex; flex-wrap: wrap; gap: .5rem 2rem; align-items: flex-start }
.panels > * { max-width: 100% }
.panels > section, .panels > div { flex: 1 1 540px; min-width: 0 }
figure { margin: .5rem 0; max-width: 540px; break-inside: avoid }
figure figure { margin: 0 }
figure [class*="-swatches"] { font-size: 13px !important; min-height: 0 !important }
section > svg { display: block; max-width: 100%; height: auto; margin: 1.75rem 0 0 -8px }
.good, .bad, .open { font-weight: 600 }
.good { color: #00694c }
.bad { color: #b03a00 }
.open { color: #566170 }
figcaption { font-weight: 600 }
`);

/** The page's policy lets the browser run this script, and no other. */
export class Script extends Html {
  readonly source: string;

  constructor(code: string) {
    super(`<script type="module">${code}</script>`);
    this.source = `'sha256-${createHash('sha256').update(code).digest('base64')}'`;
  }
}

/** The policy lets the browser fetch nothing, and run only a `Script` that is given here. */
export function page(title: string, ...content: HtmlContent[]): string {
  const scripts = content.flatMap((part) => (part instanceof Script ? `; script-src ${part.source}` : []));
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:${new Html(scripts.join(''))}">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
${content}
</body>
</html>
`.markup;
}
