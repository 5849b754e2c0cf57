import { expect, test } from 'vitest';
import { exposeRule, forwardRule } from '../../../daemon/forward/rules.ts';
import { parseAddress } from '../../../src/base/address.ts';

const [one, three] = ['10.77.0.1', '10.77.0.3'].map(parseAddress);

test.for([
  ['tcp:2222=10.77.0.3:22', 'tcp', '127.0.0.1'],
  ['UDP:0.0.0.0:2222 = 10.77.0.3:22', 'udp', '0.0.0.0'],
  ['tcp:[::1]:2222=10.77.0.3:22', 'tcp', '::1'],
  ['tcp:localhost:2222=10.77.0.3:22', 'tcp', '127.0.0.1'],
])('--forward %s', ([rule, transport, host]) => {
  expect(forwardRule.parse(rule)).toEqual({ transport, local: { host, port: 2222 }, peer: three, port: 22 });
});

test.for([
  ['tcp:22', { host: '127.0.0.1', port: 22 }, undefined],
  ['tcp:22=2200', { host: '127.0.0.1', port: 2200 }, undefined],
  ['tcp:22@10.77.0.1', { host: '127.0.0.1', port: 22 }, [one]],
  ['tcp:22=[::1]:2200@10.77.0.1, 10.77.0.3', { host: '::1', port: 2200 }, [one, three]],
])('--expose %s', ([rule, local, only]) => {
  expect(exposeRule.parse(rule)).toEqual({ transport: 'tcp', port: 22, local, only });
});

test.for(['2222=10.77.0.3:22', 'tcp:0=10.77.0.3:22', 'tcp:1=10.77.0.3', 'tcp:1=10.77.0.3:65536', 'tcp:1=224.0.0.1:2'])(
  '--forward %s is refused with an example',
  (rule) => expect(forwardRule.safeParse(rule).error.issues[0].message).toMatch(/such as tcp:2222=/),
);

test.for(['22', 'sctp:22', 'tcp:22=', 'tcp:22=example.org:22', 'tcp:22@', 'tcp:22@10.77.0.1,', 'tcp:22@10.77.0.0/24'])(
  '--expose %s is refused with an example',
  (rule) => expect(exposeRule.safeParse(rule).error.issues[0].message).toMatch(/such as tcp:22 /),
);
