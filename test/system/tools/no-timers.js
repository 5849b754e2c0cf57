/** For `node --import`: no timer of the process ever fires, so only input can make it act. */
const NEVER_MS = 2 ** 31 - 1;

for (const name of ['setTimeout', 'setInterval']) {
  const set = globalThis[name];
  globalThis[name] = (action) => set(action, NEVER_MS);
}
