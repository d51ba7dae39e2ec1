import type { Suite } from '../harness/suite.ts';
import { pythonWith } from '../peers/python-environment.ts';
import { bixiRecipe } from './bixi-recipe.ts';
import { boostedTrees } from './boosted-trees.ts';
import { plantGrid } from './plant-grid.ts';

const suite: Suite = async function* (options) {
  yield* boostedTrees(await pythonWith(['lightgbm', 'numpy']), options);
  const python = await pythonWith(['numpy', 'pyspark']);
  yield* bixiRecipe(python, options);
  yield await plantGrid(python, options);
};

export default suite;
