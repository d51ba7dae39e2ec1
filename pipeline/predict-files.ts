import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { checkWritable } from '../lib/base/files/check-writable.ts';
import { readBatchModel } from '../lib/batch/fitting/batch-model.ts';
import { outputFormatOf } from '../lib/batch/output/row-formats.ts';
import { type AnswerCounts, type Answers, writeAnswers } from '../lib/batch/predict/answer-rows.ts';
import type { InputOptions, ReferenceFiles } from '../lib/input/input-options.ts';
import { readModelFile } from '../lib/stream/model-store/model-file.ts';
import { kindOfModelFile } from '../lib/stream/model-store/sealed-file.ts';
import { versionAnswers } from './version-answers.ts';

export interface PredictOptions extends Partial<InputOptions>, ReferenceFiles {
  /** Without it, CSV goes to standard output. */
  readonly out?: string;
  readonly explain?: boolean;
  onOpened?(input: { readonly notes: readonly string[]; readonly warnings: readonly string[] }): void;
}

/** Gives the files' rows back in their order, each with the model's answer. Nothing is learned. */
export async function predictFiles(
  model: string,
  files: readonly string[],
  options: PredictOptions,
): Promise<AnswerCounts> {
  const { out, rejectsFile, stations = [], routes = [] } = options;
  const outputs = [out, rejectsFile].filter((path) => path !== undefined);
  for (const output of outputs) checkWritable(output, [model, ...files, ...stations, ...routes]);
  if (out !== undefined) outputFormatOf(out);
  const answers = await openAnswers(model, files, { ...options, outputs: out === undefined ? [] : [out] });
  try {
    options.onOpened?.(answers);
    return await writeAnswers(answers, out ?? null, options.signal);
  } finally {
    await answers.close();
  }
}

async function openAnswers(path: string, files: readonly string[], options: PredictOptions): Promise<Answers> {
  const inZone = (timezone: string): PredictOptions & { timezone: string } => {
    if ((options.timezone ?? timezone) === timezone) return { ...options, timezone };
    throw new TripcastError(
      'usage',
      `${path} keeps the clock of ${timezone}, not ${options.timezone}. Leave out --timezone.`,
    );
  };
  if ((await kindOfModelFile(path)) === 'model') {
    const file = await readModelFile(path);
    return versionAnswers(file, files, { ...inZone(file.settings.timezone), target: file.settings.target });
  }
  const model = await readBatchModel(path);
  const { batchAnswers } = await import('../lib/batch/predict/batch-answers.ts');
  return batchAnswers(model, files, { ...inZone(model.timezone), target: model.trips ? null : model.label.name });
}
