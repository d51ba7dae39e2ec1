import { expect, test } from 'vitest';
import { estimateColumns } from '../../../../lib/core/models/estimates.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { trainerBuffer } from '../../../../services/trainer/core/trainer-buffer.ts';
import { Versions } from '../../../../services/trainer/core/versions.ts';

const answering = (prediction, finite = true) => ({
  predictRows: (buffer) => buffer.of(estimateColumns).prediction.fill(prediction),
  isFinite: () => finite,
});

/** Tries a candidate against a version that says 600, on outcomes scattered around 600. */
function afterTrial(candidate) {
  const versions = new Versions(DEFAULT_SETTINGS, { first: answering(600) });
  const buffer = trainerBuffer(DEFAULT_SETTINGS, 1);
  versions.propose(candidate, 100_000);
  for (let i = 0; i < 1000; i++) {
    expect(versions.serving.info.version).toBe(1);
    buffer.actual[0] = 500 + 50 * (i % 5);
    const tried = versions.try(buffer, Int32Array.of(0), 0);
    if (tried) return { ...tried.info, serving: versions.serving.info.version };
  }
}

test('a version about as good as the serving one takes over after its trial', () => {
  expect(afterTrial(answering(610))).toMatchObject({ version: 2, status: 'served', serving: 2 });
});

test.each([
  ['clearly worse', answering(900), /MAE .* against the serving version's .* unseen/],
  ['answering NaN', answering(Number.NaN), /not finite/],
  ['holding a NaN that the trial never met', answering(600, false), /not finite/],
])('a version that is %s is refused', (_, candidate, reason) => {
  expect(afterTrial(candidate)).toMatchObject({ status: 'refused', reason: expect.stringMatching(reason), serving: 1 });
});
