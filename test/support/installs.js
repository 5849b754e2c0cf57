/** The tree under test as a git repository, and the package installed from it as its users do. */
import { mkdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './sandbox.js';

/** The folder of that version's `node`: our own, or the one that .ci/run has fetched. */
export function nodeFolder(major) {
  return process.versions.node.startsWith(`${major}.`)
    ? dirname(process.execPath)
    : process.env[`MESHWARD_NODE_${major}`];
}

/** The start of a command that finds these folders' programs first, and none of the checkout's. */
export function withPath(...folders) {
  const others = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
  return ['env', `PATH=${[...folders, ...others].join(delimiter)}`];
}

/** Commits the checkout's files as they are now, whatever its own history holds. Returns the repository's URL. */
export async function snapshot(box) {
  const repository = box.path('meshward.git');
  const alone = ['env', 'GIT_CONFIG_GLOBAL=/dev/null', 'GIT_CONFIG_NOSYSTEM=1'];
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.org'];
  const git = [...alone, 'git', '-C', ROOT, ...author, `--git-dir=${repository}`, '--work-tree=.'];
  await box.output([...alone, 'git', 'init', '--quiet', '--bare', repository]);
  await box.output([...git, 'add', '--all']);
  // .gitignore leaves out a folder of this name, but not a link to one.
  await box.output([...git, 'rm', '--quiet', '--cached', '--ignore-unmatch', 'node_modules']);
  await box.output([...git, 'commit', '--quiet', '--message=The tree under test']);
  return pathToFileURL(repository).href;
}

/** Runs a script in a folder, with that version of Node.js. What npm has cached, it need not ask for again. */
function shell(box, major, folder, script, ...settings) {
  const npm = ['npm_config_prefer_offline=true', 'npm_config_loglevel=warn', ...settings];
  return box.output([...withPath(nodeFolder(major)), ...npm, 'sh', '-ec', `cd "$0"\n${script}`, folder]);
}

/** By the first step of docs/real-mesh.md, in a clone with a leftover in dist/. The clone is then deleted. */
export async function installTarball(box, url, major) {
  const [, step] = /```sh\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/real-mesh.md'), 'utf8'));
  const [clone, prefix] = [box.path('clone'), box.path('global prefix')];
  await box.output(['git', 'clone', '--quiet', url, clone]);
  box.write('clone/dist/src/stale.js', '');
  await shell(box, major, clone, step.replaceAll('sudo ', ''), `npm_config_prefix=${prefix}`);
  await box.output(['rm', '-rf', clone]);
  return { bin: join(prefix, 'bin'), root: join(prefix, 'lib/node_modules/meshward') };
}

/** As the dependency of a new project. */
export async function installFromGit(box, url, major) {
  const project = box.path('project');
  mkdirSync(project);
  await shell(box, major, project, `echo '{ "type": "module" }' > package.json; npm install 'git+${url}'`);
  return { bin: join(project, 'node_modules/.bin'), root: join(project, 'node_modules/meshward'), project };
}
