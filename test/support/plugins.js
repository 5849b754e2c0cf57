/** Users' plug-ins as text, and the code in the manual. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './programs.js';

export const textOf = (path) => readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');

export const [EARNED, TWO_FACED] = ['earned', 'two-faced'].map((name) => textOf(`examples/${name}.js`));

/** It throws in its line 5, at the first frame. */
export const FAULTY = `import { defineDefense } from 'meshward';
export default defineDefense({
  name: 'faulty',
  summary: 'Has a bug.',
  create: () => ({ receive: ({ message }) => message.missing.field }),
});
`;

/** A black hole, m, beside the source of a flow from a by b to c. No frames collide. */
export const AMBUSH = {
  duration: '3s',
  nodes: ['a', 'b', 'c', { name: 'm', attack: 'blackhole' }],
  links: [
    ['a', 'b'],
    ['b', 'c'],
    ['a', 'm'],
  ],
  radio: { shared: false },
  aodv: { allowedHelloLoss: 20 },
  flows: [{ from: 'a', to: 'c', rate: 10, start: 0.5, stop: 1.45 }],
};

/** A page's blocks in that language, each with the output that the page shows right after it. */
export function listingsIn(page, language) {
  const listing = new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\`\n(?:\n\`\`\`text\n([^]*?)^\`\`\`)?`, 'gm');
  return [...textOf(`docs/${page}.md`).matchAll(listing)].map(([, code, output]) => ({ code, output }));
}
