import { expect, it } from 'vitest';
import { decodeState, encodeState } from '../../../../lib/base/state-codec.ts';
import { Refits, startRefits } from '../../../../lib/core/models/boosting/refits.ts';
import { appendRow, copyRows, emptyWindow } from '../../../../lib/core/models/boosting/row-window.ts';
import { Learner } from '../../../../lib/core/models/learner.ts';
import { tripView } from '../../../../lib/core/models/trips/trip-view.ts';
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

/** One column and one stump, on the schedule of trips. */
const view = {
  ...tripView(TRIPS.settings),
  names: ['x'],
  categorical: [false],
  options: () => ({ trees: 1, leaves: 2 }),
};

/** About to begin its refit at 400,000 rows. */
const matureRefits = () => new Refits(view, { ...startRefits(view, null), nextAt: 400_000 });

/** Adds rows whose target is their number, until there are `most` or new trees. Gives the count then. */
async function addRows(refits, most = Number.POSITIVE_INFINITY) {
  const { state } = refits;
  const row = new Float64Array(2);
  while (state.window.added < most && state.trees === null) {
    refits.add(row.fill(state.window.added));
    if (refits.blocked) await refits.blocked;
  }
  return state.window.added;
}

it("a mature model's refit may take longer than its rows stay in the window, and comes out the same after a restart", async () => {
  const refits = matureRefits();
  await addRows(refits, 450_000);
  const restarted = new Refits(view, decodeState(encodeState(refits.state)));
  // Three quarters of the 70,000 rows between two windows.
  expect([await addRows(refits), await addRows(restarted)]).toEqual([452_500, 452_500]);
  expect(refits.state.trees.ensemble.base).toBeCloseTo(385_000, -1);
  expect(restarted.state.trees).toEqual(refits.state.trees);
  await Promise.all([refits.close(), restarted.close()]);
});

it('drift cuts that time short, and its own refit gets none of it', async () => {
  const refits = matureRefits();
  await addRows(refits, 410_000);
  refits.bringForward();
  expect(await addRows(refits)).toBe(410_100);
  refits.state.trees = null;
  expect(await addRows(refits)).toBe(410_101 + 3600);
  await refits.close();
});

it('the window keeps the latest rows in order, in bounded memory', () => {
  const window = emptyWindow(2, 5);
  for (let row = 0; row < 13; row++) appendRow(window, Float64Array.of(row, -row));
  expect([...copyRows(window, 8, 12, new ArrayBuffer(1024))]).toEqual([8, -8, 9, -9, 10, -10, 11, -11]);
  expect(window.cells).toHaveLength(10);
});
