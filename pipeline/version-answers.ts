import { numberColumn } from '../lib/batch/output/row-formats.ts';
import type { Answers, RowAnswer } from '../lib/batch/predict/answer-rows.ts';
import { Enricher } from '../lib/core/enrichment/enricher.ts';
import { TYPICAL } from '../lib/core/explanation/contributions.ts';
import { featureGroupsOf, memoryGroupsOf } from '../lib/core/explanation/feature-groups.ts';
import { loadPredictor } from '../lib/core/models/load-predictor.ts';
import { readsClock } from '../lib/core/models/readings/reading-layer.ts';
import { streamKindOf } from '../lib/core/settings/model-settings.ts';
import type { InputOptions, ReferenceFiles } from '../lib/input/input-options.ts';
import { openQuestions, type RowQuestion } from '../lib/input/open-questions.ts';
import type { ModelFile } from '../lib/stream/model-store/model-file.ts';
import { isNowhere, type StartEvent } from '../schemas/events.ts';
import { Answerer } from '../services/server/http/answerer.ts';
import { HttpError } from '../services/server/http/http-error.ts';

const ELAPSED = { name: 'elapsed', kind: 'number' } as const;

/** Asks a pipeline's version about each row, through the very code that answers over HTTP and in the library. */
export async function versionAnswers(
  { settings, info, parameters, reference }: ModelFile,
  paths: readonly string[],
  options: InputOptions & ReferenceFiles & { readonly explain?: boolean },
): Promise<Answers> {
  const mayBeUnderWay =
    streamKindOf(settings) === 'trips' && !settings.features.some(({ name }) => name === ELAPSED.name);
  const wanted = [...settings.features, ...(mayBeUnderWay ? [ELAPSED] : [])];
  const questions = await openQuestions(
    paths,
    { ...options, known: reference, readsClock: readsClock(parameters) },
    wanted,
  );
  const hasElapsed = questions.columns.includes(ELAPSED);
  const answerer = new Answerer({
    settings,
    enricher: new Enricher(settings, questions.reference),
    serving: { info, predictor: loadPredictor(settings, parameters) },
  });
  const { explain } = options;
  const reasons = explain
    ? [
        TYPICAL,
        ...[...featureGroupsOf(settings), ...memoryGroupsOf(settings)].map(({ name }) => name),
        ...(hasElapsed ? [ELAPSED.name] : []),
      ]
    : [];
  const answerOf = ({ key, start }: RowQuestion, remark: (sentence: string) => void): RowAnswer[] => {
    try {
      const {
        prediction,
        low,
        high,
        remaining = null,
        warnings = [],
        contributions = {},
      } = answerer.answer({ ...questionOf(start, mayBeUnderWay), explain });
      for (const warning of warnings) remark(warning);
      return [
        {
          key,
          cells: [
            prediction,
            low,
            high,
            ...(hasElapsed ? [remaining] : []),
            ...reasons.map((name) => contributions[name] ?? 0),
          ],
        },
      ];
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      remark(error.message);
      return [];
    }
  };
  return {
    ...questions,
    columns: [
      'prediction',
      'low',
      'high',
      ...(hasElapsed ? ['remaining'] : []),
      ...reasons.map((name) => `why_${name}`),
    ].map(numberColumn),
    *batches(remark) {
      for (const batch of questions.batches()) yield batch.flatMap((question) => answerOf(question, remark));
    },
  };
}

function questionOf(start: StartEvent, mayBeUnderWay: boolean): object {
  switch (start.type) {
    case 'TripStarted': {
      const { time, origin, destination, rider, vehicle } = start;
      const { elapsed, ...others } = start.attributes;
      const columns = mayBeUnderWay ? { elapsed, attributes: others } : { attributes: start.attributes };
      return {
        time,
        origin,
        ...(isNowhere(destination) ? { openDestination: true } : { destination }),
        rider,
        vehicle,
        ...columns,
      };
    }
    case 'Reading':
      return { time: start.time, values: start.values };
  }
}
