import { expect, it } from 'vitest';
import { loadModel } from '../../client/index.ts';
import { packageFile } from '../../schemas/package-file.ts';

it('a model file of format 1 still opens, and predicts by its equation from its own route table', async () => {
  const model = await loadModel(packageFile('test/formats/fixtures/line-1.model'));
  const answer = model.predict({ origin: 6001, destination: 6002 });
  expect(model.settings).toMatchObject({ model: 'line', timezone: 'America/Montreal' });
  expect(answer).toMatchObject({ version: 74, routeMetres: 2455, routeSeconds: 566 });
  expect(answer.prediction).toBeCloseTo(548.664 + 0.106536 * 2455, 2);
});
