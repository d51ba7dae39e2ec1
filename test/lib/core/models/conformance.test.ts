import { describe } from 'vitest';
import { modelsFor } from '../../../../lib/core/models/model-table.ts';
import { inlineRefits } from '../../../support/inline-refits.ts';
import { conforms } from './conformance.ts';
import { READINGS, TRIPS } from './streams.ts';

inlineRefits();

for (const stream of [TRIPS, READINGS]) {
  describe.each(modelsFor(stream.name))(`%s on ${stream.name}`, (model) => conforms(model, stream));
}
