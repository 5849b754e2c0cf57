/** `meshward ca`: the certificate authority's commands. */
import type { Command } from '../../runtime/usage/command.ts';
import { show, verify } from './inspect.ts';
import { init, issue, revoke } from './manage.ts';
import { accept, request } from './own-key.ts';

export const ca: Command = {
  name: 'ca',
  describe: 'Make, check and revoke the identities of nodes',
  commands: [init, issue, show, verify, revoke, request, accept],
  missingCommand: 'Name what the authority should do.',
  examples: {
    'meshward ca init ca': 'Make an authority in the folder ca',
    'meshward ca issue ca --address 10.77.0.1 --out a.id': 'Make an identity, for `meshwardd --identity a.id`',
  },
};
