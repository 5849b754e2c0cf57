// Bundles the view's two scripts for the browser. Each is put whole into its page, so they share no chunk.
import { copyFileSync } from 'node:fs';
import { build } from 'rolldown';

for (const name of ['live', 'replay'])
  await build({
    input: `src/view/page/${name}.ts`,
    platform: 'browser',
    output: { file: `dist/page/${name}.js`, minify: true },
  });
copyFileSync('src/view/page/style.css', 'dist/page/style.css');
