import { setImmediate as settle } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { TokenKeeper } from '../../../../../lib/stream/kafka/oauth/token-keeper.ts';

const MINUTE = 60_000;

/** Tokens are numbered. `run` lets time pass, with a request to Kafka every 100 ms. */
function keeperOf(lifetimeMs) {
  const world = { now: 1, asked: 0, given: 0, isDown: false };
  const obtain = async () => {
    world.asked++;
    if (world.isDown) throw new Error('is down');
    return { value: `t${++world.given}`, lifetimeMs };
  };
  const keeper = new TokenKeeper({ title: 'The source', fix: 'Start it.', obtain }, () => world.now);
  const run = async (ms) => {
    for (const end = world.now + ms; world.now < end; world.now += 100) {
      keeper.keepFresh();
      await settle();
    }
  };
  return { world, keeper, run };
}

it('asks once for connections that open together, and again well before the token expires', async () => {
  const { world, keeper, run } = keeperOf(10 * MINUTE);
  expect(await Promise.all([keeper.token(), keeper.token()])).toEqual(['t1', 't1']);
  await run(6 * MINUTE);
  expect(world.asked).toBe(1);
  await run(2 * MINUTE);
  expect([world.asked, await keeper.token()]).toEqual([2, 't2']);
});

it('hides an outage for as long as the token lasts, then says why, and does not flood the source', async () => {
  const { world, keeper, run } = keeperOf(10 * MINUTE);
  await keeper.token();
  world.isDown = true;
  await run(9.9 * MINUTE);
  expect(await keeper.token()).toBe('t1');
  await run(0.1 * MINUTE);
  await expect(keeper.token()).rejects.toThrow('The source is down. Start it.');
  expect(world.asked).toBeLessThan(40);
  world.isDown = false;
  await run(9000);
  expect(await keeper.token()).toBe('t2');
});

it('drops a token that was refused, and takes no notice of a late refusal of an older one', async () => {
  const { keeper, run } = keeperOf(10 * MINUTE);
  keeper.refused(await keeper.token(), 'Refused.');
  await expect(keeper.token()).rejects.toThrow('Refused.');
  await run(1000);
  keeper.refused('t1', 'Refused.');
  expect(await keeper.token()).toBe('t2');
});

it('renews a token of unknown life every minute, and keeps it through an outage', async () => {
  const { world, keeper, run } = keeperOf(null);
  await run(2.5 * MINUTE);
  world.isDown = true;
  await run(5 * MINUTE);
  expect(await keeper.token()).toBe('t3');
});

it('refuses a token that has expired', async () => {
  await expect(keeperOf(-1).keeper.token()).rejects.toThrow('The source gave a token that has expired');
});
