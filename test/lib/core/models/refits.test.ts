import { expect, it } from 'vitest';
import { appendRow, copyRows, emptyWindow } from '../../../../lib/core/models/boosting/row-window.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import { TRIPS, teach, teacherOf } from './streams.ts';

const trips = TRIPS.examples(400);
const fittedRows = (learner) => learner.predictor.parameters.head.trees?.rows;

it('a refit holds nothing up until it falls due, on that very example, and serves only after its trial', async () => {
  const learner = new Learner(TRIPS.settings);
  const step = teacherOf(learner, TRIPS.settings);
  const blockedAfter = trips.slice(0, 250).map((trip) => {
    step(trip);
    return learner.blocked !== null;
  });
  expect(blockedAfter.indexOf(true)).toBe(249);
  await learner.blocked;
  expect([learner.beginTrial(), fittedRows(learner)]).toEqual([true, undefined]);
  learner.endTrial(true);
  expect(fittedRows(learner)).toBe(150);
  await learner.close();
});

it('drift brings the next refit forward', async () => {
  const rowsFitted = async (drifts) => {
    const learner = new Learner(TRIPS.settings);
    await teach(learner, TRIPS.settings, trips.slice(0, 250));
    if (drifts) learner.noticeDrift();
    await teach(learner, TRIPS.settings, trips.slice(250));
    await learner.close();
    return fittedRows(learner);
  };
  expect([await rowsFitted(false), await rowsFitted(true)]).toEqual([150, 251]);
});

it('the window keeps the latest rows in order, in bounded memory', () => {
  const window = emptyWindow(2, 5);
  for (let row = 0; row < 13; row++) appendRow(window, Float64Array.of(row, -row));
  expect([...copyRows(window, 8, 12, new ArrayBuffer(1024))]).toEqual([8, -8, 9, -9, 10, -10, 11, -11]);
  expect(window.cells).toHaveLength(10);
});
