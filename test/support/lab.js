/** Scenarios in real processes, as `meshward run` plays them, which end on a condition and not by the clock. */
import { runLab } from '../../src/testbed/lab/lab.ts';

/** A run whose condition has not come true by then returns its result as it is, for the test to find fault with. */
const LONGEST_MS = 60_000;

/** AODV's timers, so long that a process which the machine holds up is not taken for a lost link or a failed search. */
export const PATIENT_AODV = { activeRouteTimeout: '10min', allowedHelloLoss: 100, nodeTraversalTime: '250ms' };

/** For a scenario: frames are too short to collide, and a search has one ring for the neighbours and one for everyone. */
export const NO_RACES = {
  radio: { rate: '1000Mbit' },
  aodv: { ...PATIENT_AODV, ttlIncrement: 15, netDiameter: 16 },
};

/** The flag that gives those timers to a daemon. */
export const patientConfig = (box) => `--config=${box.write('patient.json', JSON.stringify({ aodv: PATIENT_AODV }))}`;

/** `isDone` is asked four times a second, with the result so far and the conductor. `observer` may watch the frames. */
export function runUntil(plan, isDone, observer = {}) {
  let conductor;
  const options = {
    ...observer,
    begin(given) {
      conductor = given;
    },
    progress() {
      if (conductor && isDone(conductor.ledger.result('run', conductor.scheduler.now), conductor)) conductor.halt();
    },
  };
  return runLab({ ...plan, durationMs: LONGEST_MS }, options);
}
