/** An attack that turns by a count, and not by the clock, so that a slow machine sees the same story as a fast one. */
import { DATA, defineAttack } from 'meshward';

const HONEST_FRAMES = 10_000;

export default defineAttack({
  name: 'late-dropper',
  summary: 'Relays its first data frames, and drops all later ones.',
  create(node) {
    let frames = 0;
    return {
      receive(envelope, next) {
        const { message } = envelope;
        if (DATA.is(message) && ++frames > HONEST_FRAMES) node.drop(message, 'attacker');
        else next(envelope);
      },
    };
  },
});
