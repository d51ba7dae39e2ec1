import type { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import type { Contributions } from '../../../lib/core/explanation/contributions.ts';
import { explainPrediction } from '../../../lib/core/explanation/explain-prediction.ts';
import { isOpenTrip, TRIP } from '../../../lib/core/features/features.ts';
import { predictionRecord } from '../../../lib/core/features/prediction-record.ts';
import { underWay } from '../../../lib/core/models/trips/under-way.ts';
import { type Place, type StartEvent, streamOfEvent, type TripStarted } from '../../../schemas/events.ts';
import type { Example } from '../../../schemas/examples.ts';
import type { Prediction } from '../../../schemas/results.ts';
import { locateZone, zonePlace } from '../locate-zone.ts';
import type { ServerSource } from '../server-source.ts';
import { HttpError } from './http-error.ts';
import { QuestionReader } from './question.ts';

type AnswerSource = Pick<ServerSource, 'settings' | 'enricher' | 'serving'>;

export interface Answer extends Prediction {
  readonly remaining?: number;
  readonly warnings?: readonly string[];
  readonly contributions?: Contributions;
}

/** Answers as the pipeline would: the same reading of JSON, the same enricher and the same version. */
export class Answerer {
  private readonly source: AnswerSource;
  private reader: QuestionReader | null = null;

  constructor(source: AnswerSource) {
    this.source = source;
  }

  answer(question: unknown): Answer {
    const { settings, enricher, serving } = this.source;
    if (settings === null || enricher === null || serving === null) {
      throw new HttpError(
        503,
        'no_version',
        'There is no version yet. One is made when the first event is trained on, or by train --from-model.',
      );
    }
    if (this.reader?.settings !== settings) this.reader = new QuestionReader(settings);
    const warnings: string[] = [];
    const { event, elapsedSeconds } = this.reader.read(question, warnings);
    const example = enrich(enricher, event, warnings);
    const estimate = serving.predictor.predict(example.features);
    const prediction = predictionRecord(
      streamOfEvent(event),
      example,
      example.features,
      estimate,
      serving.info.version,
    );
    const now =
      elapsedSeconds === null ? prediction : { ...prediction, ...underWay(estimate, elapsedSeconds, settings) };
    const answer = warnings.length === 0 ? now : { ...now, warnings };
    if (!this.reader.wantsExplanation(question)) return answer;
    const atStart = explainPrediction(settings, serving.predictor, example.features);
    const elapsed = now.prediction - estimate.prediction;
    return { ...answer, contributions: elapsedSeconds === null ? atStart : { ...atStart, elapsed } };
  }
}

function enrich(enricher: Enricher, event: StartEvent, warnings: string[]): Example {
  switch (event.type) {
    case 'TripStarted':
      return enrichTrip(enricher, event, warnings);
    case 'Reading':
      return enricher.start(event);
  }
}

function enrichTrip(enricher: Enricher, trip: TripStarted, warnings: string[]): Example {
  const example = enricher.start(trip);
  if (!Number.isNaN(example.features[TRIP.originLatitude] + example.features[TRIP.destinationLatitude])) return example;
  // An id that no station has may be a zone's.
  const orZone = (place: Place, latitude: number): Place => {
    const id = Number.isNaN(example.features[latitude]) ? place.station : null;
    return id !== null && locateZone(enricher, id) ? zonePlace(id) : place;
  };
  const origin = orZone(trip.origin, TRIP.originLatitude);
  const retried = enricher.start({ ...trip, origin, destination: orZone(trip.destination, TRIP.destinationLatitude) });
  if (Number.isNaN(retried.features[TRIP.originLatitude])) warnings.push('"from" is not a known place.');
  const isUnknown = Number.isNaN(retried.features[TRIP.destinationLatitude]) && !isOpenTrip(retried.features);
  if (isUnknown) warnings.push('"to" is not a known place.');
  return retried;
}
