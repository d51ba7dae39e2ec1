import type { Suite } from '../harness/suite.ts';
import { pythonWith } from '../peers/python-environment.ts';
import { bixiRecipe } from './bixi-recipe.ts';
import { plantGrid } from './plant-grid.ts';

const suite: Suite = async function* (options) {
  const python = await pythonWith(['numpy', 'pyspark']);
  yield* bixiRecipe(python, options);
  yield await plantGrid(python, options);
};

export default suite;
