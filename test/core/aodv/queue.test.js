import { describe, expect, it } from 'vitest';
import { B, Bench, D, rrep, S, stranger } from '../../support/bench.js';

describe('the queue', () => {
  it('drops its oldest packets when it is full', () => {
    const bench = new Bench({ aodv: { queueLimit: 3 } }).send(D, 5).hear(B, rrep());
    expect(bench.drops).toEqual([1, 2].map((id) => [id, 'queueFull']));
    expect(bench.sent('DATA').map(({ id }) => id)).toEqual([3, 4, 5]);
  });

  it('lets no dead end crowd out another destination', () => {
    const bench = new Bench({ aodv: { queueLimit: 4 } }).send(D).send(stranger(1), 20).hear(B, rrep());
    expect(bench.sent('DATA')).toMatchObject([{ id: 1 }]);
    expect(bench.drops).toHaveLength(17);
  });

  it('drops each packet when its own time is up', () => {
    const bench = new Bench({ aodv: { queueTimeout: 1000 } }).send().wait(300).send().wait(5000);
    expect(bench.eventsOf('dropped')).toMatchObject([1000, 1300].map((at) => ({ at, reason: 'queueTimeout' })));
  });

  it('is accounted for when the node stops', () => {
    const bench = new Bench().send(D).send(S);
    bench.router.stop(0);
    expect(bench.drops).toEqual([1, 2].map((id) => [id, 'nodeDown']));
  });
});
