import { setUpPipeline } from '../../pipeline/set-up-pipeline.ts';
import { EnricherMetrics } from '../../services/enricher/metrics.ts';
import { runEnricher } from '../../services/enricher/run-enricher.ts';
import { defineCommand } from '../command.ts';
import { asServiceProcess } from '../service-process.ts';
import { httpSettings } from '../settings/http.ts';
import { enrichmentSettings, givenEnrichment, inputSettings } from '../settings/input.ts';
import { givenLearning, learningSettings } from '../settings/learning.ts';
import { stackSettings, topicSettings } from '../settings/stack.ts';

export default defineCommand({
  examples: [
    'tripcast enrich --kafka 127.0.0.1:9092 --timezone America/Montreal',
    'tripcast enrich --name plant --target PE',
  ],
  runsUntilStopped: true,
  settings: {
    ...enrichmentSettings,
    feature: inputSettings.feature,
    categorical: inputSettings.categorical,
    series: inputSettings.series,
    ...learningSettings,
    ...httpSettings('enricher'),
    ...stackSettings,
    ...topicSettings,
  },
  run({ settings, signal }) {
    const given = { ...givenEnrichment(settings), ...givenLearning(settings) };
    return asServiceProcess('enricher', { settings, signal }, async ({ pipeline, telemetry, logger }) => {
      await setUpPipeline(pipeline, given, settings.fromModel, {
        features: settings.feature,
        categorical: settings.categorical,
        series: settings.series,
      });
      const metrics = new EnricherMetrics(telemetry);
      await runEnricher(pipeline, {
        featureNames: settings.feature,
        categorical: settings.categorical,
        series: settings.series,
        metrics,
        logger,
        signal,
      });
    });
  },
});
