import { expect, it } from 'vitest';
import { columnGroups, contributionsOf } from '../../../lib/core/explanation/contributions.ts';
import { READINGS, servedPipeline } from '../../services/server/served-pipeline.ts';

const sumOf = (contributions) => Object.values(contributions).reduce((sum, each) => sum + each, 0);

async function asker(settings, examples) {
  const { url, feed } = await servedPipeline({ settings });
  feed(examples);
  return async (query) => (await fetch(`${url}/predict?${query}`)).json();
}

it('shares what two columns do together equally, and gives an unused one nothing', () => {
  const groups = columnGroups(['a', 'b', 'typical'].map((name) => ({ name })));
  const predictAll = (examples) => examples.map(([a, b]) => 10 + a + a * b);
  const walk = { references: [[0, 0, 0]], groups, bothWays: true };
  expect(contributionsOf(predictAll, [2, 3, 4], walk)).toEqual({ typical: 10, a: 5, b: 3, 'typical (column)': 0 });
});

it('credits a long trip to its distance, in seconds that add up to the same prediction', async () => {
  const ask = await asker({}, 1500);
  const trip = 'id=x&time=2024-05-01T17:00&from=1&to=4';
  const { contributions, ...answer } = await ask(`${trip}&rider=member&explain=true`);
  expect(answer).toEqual(await ask(`${trip}&rider=member&explain=false`));
  expect(Object.keys(contributions)).toEqual([
    'typical',
    'distance',
    'places',
    'hour',
    'day',
    'rider',
    'vehicle',
    'conditions',
  ]);
  expect(contributions.distance).toBeGreaterThan(300);
  // Durations here do not depend on the time.
  expect(Math.abs(contributions.hour)).toBeLessThan(30);
  expect(sumOf(contributions)).toBeCloseTo(answer.prediction, 9);
  for (const other of ['from=1&to=1', 'from=1&to=unknown', 'from=45.5,-73.6&to=45.5,-73.6']) {
    const { prediction, contributions } = await ask(`${other}&explain=1`);
    expect([sumOf(contributions), contributions.rider]).toEqual([expect.closeTo(prediction, 9), 0]);
  }
  expect(await ask(`${trip}&explain=perhaps`)).toMatchObject({ error: 'invalid_field', field: 'explain' });
});

it('explains a reading against the usual value of each column', async () => {
  // Power is 500 - 2 × heat, and heat runs from 0 to 30.
  const { contributions } = await (await asker(READINGS, 1500))('heat=25&damp=90&explain=true');
  expect(contributions).toEqual({
    typical: expect.closeTo(470, -1),
    heat: expect.closeTo(-20, -1),
    recent_outcomes: expect.closeTo(0, 0),
    time_of_week: 0,
    damp: expect.closeTo(0, 0),
  });
});
