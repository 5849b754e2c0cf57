/** BonnMotion's own format: a line for each node, of `time x y` triples. */
import type { TextFile } from '../../../base/input/text-file.ts';
import type { Waypoint } from '../../../base/track.ts';
import { MAX_NODES, MAX_WAYPOINTS, type Network, type Site, siteOn } from '../network.ts';
import { firstLine, Lines } from './lines.ts';

export function isNumbers(text: string): boolean {
  return /^["']?[-+.]?\d[-+.,\de"']*[ \t]+["']?[-+.]?\d/i.test(firstLine(text));
}

export function readBonnMotion(input: TextFile): Network {
  const lines = new Lines(input);
  const [width, shape] = /^\s*#\s*3D\b/i.test(input.text) ? [4, 'time x y z'] : [3, 'time x y'];
  const sites: Site[] = [];
  let [lastMs, waypoints] = [0, 0];
  lines.each((content) => {
    const words = content.split(/\s+/, width * (MAX_WAYPOINTS - waypoints + 1));
    waypoints += Math.ceil(words.length / width);
    if (waypoints > MAX_WAYPOINTS) lines.fail(`more than ${MAX_WAYPOINTS} waypoints`);
    if (sites.length === MAX_NODES) lines.fail(`more than ${MAX_NODES} nodes`);
    const track: Waypoint[] = [];
    let previousMs = 0;
    for (let at = 0; at < words.length; at += width) {
      const atMs = lines.timeMs(words[at]);
      if (at + width > words.length) lines.fail(`${words.length} numbers do not make groups of \`${shape}\``);
      if (atMs < previousMs)
        lines.fail(`waypoint ${track.length + 1} goes back in time; expected \`${shape}\` in order`);
      track.push([atMs, lines.coordinate(words[at + 1]), lines.coordinate(words[at + 2])]);
      previousMs = atMs;
    }
    lastMs = Math.max(lastMs, previousMs);
    sites.push(siteOn(sites.length, track));
  });
  return { sites, lastMs };
}
