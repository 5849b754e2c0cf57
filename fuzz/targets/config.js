/** The daemon's config file. Nothing that it names is opened. */
import { loadConfig } from '../../daemon/config.ts';
import { BUILT_IN } from '../../test/support/registry.js';
import { fromFile } from '../files.js';

export const seeds = () =>
  [
    `address: 10.77.0.1/24
listen: '[::]:6541'
peer: [10.77.0.2=localhost:6542, '10.77.0.3=[::1]:654']
defense: { name: srd, rekey: 60s }
identity: a.id
control: a.sock
state: a
aodv: { helloInterval: 500ms }
log-level: debug
forward: ['tcp:2222=10.77.0.3:22', 'udp:[::1]:53=10.77.0.3:53']
expose: 'tcp:80=127.0.0.1:8080@10.77.0.2,10.77.0.3'
`,
    `{"address": "10.77.0.1/16", "interface": "wlan0", "defense": "ids", "anchors": "10.77.0.1,10.77.0.5",
"attack": "blackhole:sequence=near", "position": "-5,0", "battery": "80%", "tun": "mesh0", "mtu": 1400, "metrics": ":9654"}`,
  ].map((text) => Buffer.from(text));

export const run = fromFile((config) => loadConfig({ config }, BUILT_IN));
