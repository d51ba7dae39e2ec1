import type { StreamKind } from '../../../schemas/events.ts';
import type { Features } from '../../../schemas/examples.ts';
import { RIDER_KINDS, readingPlaces, TRIP, WITHOUT_MEMORY } from '../features/features.ts';
import type { Predictor } from '../models/model.ts';
import { type EnrichmentSettings, streamKindOf } from '../settings/model-settings.ts';
import { type Contributions, contributionsOf, type FeatureGroup } from './contributions.ts';
import { CONDITIONS, featureGroupsOf, memoryGroupsOf } from './feature-groups.ts';

const TYPICAL_METRES = 2000;
/** Streets are about a third longer than the straight line. */
const TYPICAL_ROUTE_METRES = 2600;
const FIRST_HOUR = 7;
/** One for each hour from 7 to 20, which also gives each day of a week to each of two kinds of rider. */
const TYPICAL_TRIPS = 14;
const RIDERS = [RIDER_KINDS.indexOf('member'), RIDER_KINDS.indexOf('casual')];

type References = (features: Features, predictor: Predictor, settings: EnrichmentSettings) => number[][];

const REFERENCES: Readonly<Record<StreamKind, References>> = {
  trips: (features, _, settings) => typicalTrips(features, featureGroupsOf(settings)),
  readings: (features, predictor, settings) => {
    const centres = predictor.centres();
    const typical = Array.from(features, (_, column) => centres[column] ?? Number.NaN);
    return [typical.with(readingPlaces(settings).time, WITHOUT_MEMORY)];
  },
};

/** What each of the user's features adds to the prediction for a typical trip or reading. */
export function explainPrediction(
  settings: EnrichmentSettings,
  predictor: Predictor,
  features: Features,
): Contributions {
  const stream = streamKindOf(settings);
  const groups = featureGroupsOf(settings);
  const walk = {
    groups,
    references: REFERENCES[stream](features, predictor, settings),
    bothWays: stream === 'readings',
    last: memoryGroupsOf(settings),
  };
  const walked = stream === 'trips' ? predictor.withoutMemory() : predictor;
  const answerOf = (example: Features): number => walked.predict(example).prediction;
  const contributions = contributionsOf((examples) => examples.map(answerOf), features, walk);
  if (walked === predictor) return contributions;
  return { ...contributions, [CONDITIONS]: predictor.predict(features).prediction - answerOf(features) };
}

/**
 * Daytime trips of 2 km in the week up to this one, between places that the model has never seen, with no kind of
 * vehicle and no value in the user's own columns. What this trip lacks, such as a rider or a destination, they lack too.
 */
function typicalTrips(features: Features, groups: readonly FeatureGroup[]): number[][] {
  const blank = Array.from(features);
  for (const { places } of groups) for (const place of places) blank[place] = Number.NaN;
  for (const key of [TRIP.originKey, TRIP.destinationKey]) blank[key] = 0 * features[key];
  const metres = features[TRIP.geodesicMetres];
  blank[TRIP.roundTrip] = 0;
  if (features[TRIP.roundTrip] === 1 || !Number.isNaN(metres)) blank[TRIP.geodesicMetres] = TYPICAL_METRES;
  if (!Number.isNaN(features[TRIP.routeMetres])) blank[TRIP.routeMetres] = TYPICAL_ROUTE_METRES;
  return Array.from({ length: TYPICAL_TRIPS }, (_, index) => {
    const trip = [...blank];
    trip[TRIP.hour] = FIRST_HOUR + index + 0.5;
    trip[TRIP.day] = features[TRIP.day] - (index % 7);
    trip[TRIP.rider] = RIDER_KINDS[features[TRIP.rider]] === 'unknown' ? features[TRIP.rider] : RIDERS[index % 2];
    return trip;
  });
}
