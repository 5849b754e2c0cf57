/** Makes the start request, which a test network would send, from the settings of a daemon that runs on its own. */
import type { StartRequest } from '../src/runtime/control/protocol.ts';
import { NO_DEFENSE } from '../src/runtime/node/choices.ts';
import { monotonicMs } from '../src/runtime/real-time.ts';
import type { Config } from './config.ts';
import type { Log } from './log.ts';

export function standAloneSetup(config: Config, linkFeedback: boolean, log: Log): StartRequest {
  const { defense = NO_DEFENSE, attack, anchors, position, battery = 1 } = config;
  if (defense.name === 'none') log.warn('has no defense: this node believes whatever it is told');
  if (!config.state) log.warn('no --state is named: after a restart, others may ignore this node for DELETE_PERIOD');
  return {
    // Idle neighbours would not know of each other otherwise.
    aodv: { hello: 'always', ...config.aodv },
    defense,
    attack,
    situation: { anchors, track: position && [[0, ...position]], battery: [[0, battery]] },
    linkFeedback,
    originMs: monotonicMs() - performance.now(),
    now: performance.now(),
    stateLost: false,
  };
}
