import { type Command, withRegistry } from '../command.ts';
import { show, verify } from './inspect.ts';
import { init, issue, revoke } from './manage.ts';
import { accept, request } from './own-key.ts';

export const ca: Command = {
  command: 'ca',
  describe: 'Make, check and revoke the identities of nodes',
  builder: (yargs) =>
    yargs
      .command([init, issue, show, verify, revoke, request, accept].map(withRegistry))
      .demandCommand(1, 'Name what the authority should do.')
      .example('$0 ca init ca', 'Make an authority in the folder ca')
      .example('$0 ca issue ca --address 10.77.0.1 --out a.id', 'Make an identity, for `meshwardd --identity a.id`'),
  handler() {},
};
