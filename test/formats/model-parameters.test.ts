import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { decodeState } from '../../lib/base/state-codec.ts';
import { loadPredictor } from '../../lib/core/models/load-predictor.ts';
import { packageFile } from '../../schemas/package-file.ts';

// Each sample is a `blend` with its settings, and what it answered when it was made.
it.each([
  [1, 'trips'],
  [1, 'readings'],
  [2, 'trips'],
  [2, 'readings'],
])('parameters of format %d for %s still give the numbers that they gave', (format, kind) => {
  const bytes = gunzipSync(readFileSync(packageFile(`test/formats/fixtures/blend-${kind}-${format}.cbor.gz`)));
  const { settings, parameters, answers } = decodeState(bytes);
  const predictor = loadPredictor(settings, parameters);
  expect(answers).toHaveLength(20);
  for (const { features, ...estimate } of answers) expect(predictor.predict(features)).toMatchObject(estimate);
});
