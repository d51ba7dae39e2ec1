import { existsSync } from 'node:fs';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, printResult } from '../output/print.ts';
import { comparisonText, verdictOf } from '../reports/comparison-report.ts';
import { enrichmentSettings } from '../settings/input.ts';
import { givenLearning, learningSettings } from '../settings/learning.ts';
import { pipelineOptionsOf, stackSettings } from '../settings/stack.ts';

const { name: _name, ...clusterSettings } = stackSettings;

export default defineCommand({
  operands: '<A> <B>',
  examples: [
    'tripcast compare sgd.csv blend.parquet --timezone America/Montreal',
    'tripcast compare champion challenger --kafka 127.0.0.1:9092',
  ],
  settings: {
    timezone: { ...enrichmentSettings.timezone, about: 'of days and hours (default: UTC)' },
    minDuration: learningSettings.minDuration,
    maxDuration: learningSettings.maxDuration,
    ...clusterSettings,
    ...jsonSetting,
  },
  async run({ operands: [a, b], settings, signal }) {
    const { timezone = DEFAULT_SETTINGS.timezone, kafka } = settings;
    const options = { ...DEFAULT_SETTINGS, ...givenLearning(settings), timezone, signal };
    const pipeline = (name: string) => pipelineOptionsOf({ ...settings, name });
    // TRIPCAST_KAFKA may be set for every command, so files come first.
    const comparison =
      kafka === undefined || existsSync(a) || existsSync(b)
        ? await (await import('../../lib/batch/compare/compare-files.ts')).compareFiles([a, b], options)
        : await (await import('../../pipeline/compare-pipelines.ts')).comparePipelines(
            [pipeline(a), pipeline(b)],
            options,
          );
    const result = { a, b, ...comparison, verdict: verdictOf(comparison, a, b) };
    printResult(settings.json, result, () => comparisonText(result));
  },
});
