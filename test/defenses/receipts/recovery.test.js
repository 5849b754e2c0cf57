import { test } from 'vitest';
import { simulate } from '../../support/network.js';
import { expectRecovery, TURNCOAT, TURNS_AT } from '../../support/turncoat.js';

test.for([true, false])(
  'a flow leaves a relay that turns into a dropper within 2 s, and loses nothing (link feedback: %s)',
  (linkFeedback) => {
    expectRecovery(simulate({ ...TURNCOAT, aodv: {}, radio: { linkFeedback }, duration: TURNS_AT + 2 }));
  },
);
