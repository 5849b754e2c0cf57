import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { DISSECTOR_MARK, dissector } from '../../src/capture/dissector.ts';
import { install, pluginFolder } from '../../src/capture/dissector-install.ts';
import { writeFiles } from '../support/files.js';
import { FUTURE_LAYOUTS } from '../support/specimens.js';

test('the dissector is plain ASCII, whatever the layouts’ text holds', () => {
  const lua = dissector(FUTURE_LAYOUTS);
  expect(lua).toContain(String.raw`"A \034quoted\034 \092 back]]slash,\010a new line and 100%s \195\169"`);
  expect(lua).not.toMatch(/[^\r\n -~]/);
});

test('no two fields share a filter name', () => {
  const names = dissector().match(/"meshward\.[\w.]+"/g);
  expect(names).toContain('"meshward.rerr.unreachable.destination"');
  expect(names).toEqual([...new Set(names)]);
});

test.for([
  ['linux', {}, '/home/u', '/home/u/.local/lib/wireshark/plugins'],
  ['darwin', {}, '/Users/u', '/Users/u/.local/lib/wireshark/plugins'],
  ['win32', { APPDATA: 'D:\\Data' }, 'C:\\Users\\u', 'D:\\Data\\Wireshark\\plugins'],
  ['win32', {}, 'C:\\Users\\u', 'C:\\Users\\u\\AppData\\Roaming\\Wireshark\\plugins'],
])('the plugin folder on %s with %o is Wireshark’s', ([platform, env, home, folder]) => {
  expect(pluginFolder(platform, env, home)).toBe(folder);
});

test('installing replaces an older dissector of ours', () => {
  const path = writeFiles({ 'meshward.lua': `${DISSECTOR_MARK}\nold` });
  install(dissector(), dirname(path));
  expect(readFileSync(path, 'utf8')).toBe(dissector());
  expect(readdirSync(dirname(path))).toEqual(['meshward.lua']);
});

test('installing leaves someone else’s file alone', () => {
  const path = writeFiles({ 'meshward.lua': '-- mine' });
  expect(() => install(dissector(), dirname(path))).toThrow(/move it away/);
  expect(readFileSync(path, 'utf8')).toBe('-- mine');
});
