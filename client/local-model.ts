import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import { Enricher } from '../lib/core/enrichment/enricher.ts';
import { loadPredictor } from '../lib/core/models/load-predictor.ts';
import type { Predictor } from '../lib/core/models/model.ts';
import type { PipelineSettings } from '../lib/core/settings/pipeline-settings.ts';
import { readModelFile } from '../lib/stream/model-store/model-file.ts';
import type { LoadedVersion } from '../lib/stream/model-store/version-decoder.ts';
import type { VersionInfo } from '../schemas/results.ts';
import { Answerer } from '../services/server/http/answerer.ts';
import { HttpError } from '../services/server/http/http-error.ts';
import type { Answer, Model, Question } from './model.ts';

export async function modelInFile(path: string): Promise<Model> {
  const file = await readModelFile(path);
  return new LocalModel(file.settings, new Enricher(file.settings, file.reference), file);
}

/** Answers in this process, through the very code that answers over HTTP. */
export class LocalModel implements Model {
  readonly settings: PipelineSettings;
  readonly #source: { settings: PipelineSettings; enricher: Enricher; serving: Serving };
  readonly #answerer: Answerer;

  constructor(settings: PipelineSettings, enricher: Enricher, version: LoadedVersion) {
    this.settings = settings;
    this.#source = { settings, enricher, serving: servingOf(settings, version) };
    this.#answerer = new Answerer(this.#source);
  }

  get info(): VersionInfo {
    return this.#source.serving.info;
  }

  serve(version: LoadedVersion): void {
    if (version.info !== this.info) this.#source.serving = servingOf(this.settings, version);
  }

  predict(question: Question): Answer {
    try {
      return this.#answerer.answer(lacksDestination(question) ? { ...question, openDestination: true } : question);
    } catch (error) {
      throw error instanceof HttpError ? new TripcastError('input', error.message) : error;
    }
  }
}

/** Only over HTTP must a caller say so. `to` is the other spelling that the answerer takes. */
function lacksDestination(question: {
  origin?: unknown;
  from?: unknown;
  destination?: unknown;
  to?: unknown;
  id?: unknown;
}): boolean {
  return (question?.origin ?? question?.from) !== undefined && (question.destination ?? question.to ?? null) === null;
}

interface Serving {
  readonly info: VersionInfo;
  readonly predictor: Predictor;
}

function servingOf(settings: PipelineSettings, { info, parameters }: LoadedVersion): Serving {
  return { info, predictor: loadPredictor(settings, parameters) };
}
