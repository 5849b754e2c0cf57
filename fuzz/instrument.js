/** Bundles the worker, with a counter on each branch of src/ and daemon/. */
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { parseAst } from 'rolldown/parseAst';

const OURS = ['src', 'daemon'].map((folder) => `${resolve(folder)}/`);

/** For each kind of node, the children that may or may not run. */
const BRANCHES = {
  ArrowFunctionExpression: ['body'],
  CatchClause: ['body'],
  ConditionalExpression: ['consequent', 'alternate'],
  ForOfStatement: ['body'],
  ForStatement: ['body'],
  FunctionDeclaration: ['body'],
  FunctionExpression: ['body'],
  IfStatement: ['consequent', 'alternate'],
  LogicalExpression: ['right'],
  SwitchCase: ['consequent'],
  WhileStatement: ['body'],
};

/** Returns the short strings of the source, as words for the fuzzer to try. */
export async function bundleWorker(folder) {
  const words = new Set();
  let branches = 0;

  function instrument(code) {
    const insertions = [];
    function visit(node, isBranch) {
      if (Array.isArray(node)) for (const [at, item] of node.entries()) visit(item, isBranch && at === 0);
      if (typeof node?.type !== 'string') return;
      const word = node.type === 'Property' ? node.key.name : node.value;
      if (typeof word === 'string' && /^[\w.$-]{2,20}$/.test(word)) words.add(word);
      const isBlock = node.type === 'BlockStatement';
      const [open, between, close] = /(Statement|Declaration)$/.test(node.type) ? '{;}' : '(,)';
      // A declaration must stay in its scope.
      const wraps = isBranch && !isBlock && !node.type.endsWith('Declaration');
      if (isBranch) insertions.push([node.start + isBlock, `${wraps ? open : ''}HITS[${branches++}]++${between}`]);
      for (const [key, child] of Object.entries(node)) visit(child, BRANCHES[node.type]?.includes(key) ?? false);
      if (wraps) insertions.push([node.end, close]);
    }
    visit(parseAst(code, { lang: 'ts' }), false);
    insertions.sort(([a], [b]) => a - b);
    const pieces = insertions.map(([at, text], index) => text + code.slice(at, insertions[index + 1]?.[0]));
    return code.slice(0, insertions[0]?.[0]) + pieces.join('');
  }

  const transform = (code, file) => (OURS.some((ours) => file.startsWith(ours)) ? instrument(code) : undefined);
  await build({
    input: 'fuzz/worker.js',
    platform: 'node',
    external: (name) => !/^[./]/.test(name),
    plugins: [{ name: 'counters', transform }],
    output: {
      file: `${folder}/worker.js`,
      codeSplitting: false,
      intro: () => `const HITS = new Uint8Array(${branches});`,
    },
  });
  return [...words];
}
