import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { decodeState } from '../../lib/base/state-codec.ts';
import { loadPredictor } from '../../lib/core/models/load-predictor.ts';
import { packageFile } from '../../schemas/package-file.ts';

// Each sample is a `blend` with its settings, and what it answered when it was made.
it.each(['trips', 'readings'])('parameters of format 1 for %s still give the numbers that they gave', (kind) => {
  const bytes = gunzipSync(readFileSync(packageFile(`test/formats/fixtures/blend-${kind}-1.cbor.gz`)));
  const { settings, parameters, answers } = decodeState(bytes);
  const predictor = loadPredictor(settings, parameters);
  expect(answers).toHaveLength(20);
  for (const { features, ...estimate } of answers) expect(predictor.predict(features)).toMatchObject(estimate);
});
