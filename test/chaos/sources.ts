// Where a run's trips come from. Each source plays a round, and says what the results must be.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Random } from '../../lib/base/random.ts';
import { tripcastJson } from '../support/tripcast-process.ts';
import { compareRecords } from './verdict.ts';

/** Long enough for a round's input to take many commits. */
const ROUND_SECONDS = 3;
const FEED_PARTITIONS = 3;
const FEED_BURSTS = 30;

export const SOURCES = {
  replay: replayed([]),
  'replay-open': replayed(['--hide-destination']),
  ingest: { writer: 'ingest', cityFlags: [], open: openFeed },
};

/** Files, whose results must be their backtest's. */
function replayed(cityFlags) {
  const open = ({ city, services }) => ({
    play(round) {
      const { file, firstStart, lastStart } = city.parts[round];
      const speed = (lastStart - firstStart) / 1000 / ROUND_SECONDS;
      const flush = round === city.parts.length - 1 ? ['--flush'] : [];
      return services.replay([file, '--speed', speed, ...city.referenceFlags, ...cityFlags, ...flush]);
    },
    compare: (seen) => ({
      predictions: compareRecords(city.expected.predictions, seen.predictions),
      outcomes: compareRecords(city.expected.outcomes, seen.outcomes),
    }),
    isLastVersion: (version) => isDeepStrictEqual(version, city.expected.lastVersion),
  });
  return { writer: 'replay', cityFlags, open };
}

/**
 * A docked operator's own topic, unkeyed, with no destination at the unlock. Live events come in no fixed order, so no
 * backtest has their numbers: each outcome must instead score the very prediction that was published.
 */
async function openFeed({ city, services, cluster, name }) {
  const topic = `rides-${name}`;
  await cluster.admin.createTopic(topic, FEED_PARTITIONS);
  await tripcastJson(['replay', ...city.referenceFlags, '--port', 0, ...cluster.flags(name)]);
  await services.addIngests(['--topic', topic, '--from-beginning']);
  const { predictions, outcomes } = city.expected;
  const events = predictions
    .flatMap(({ id, time, origin, destination, actual }) => [
      { ride_id: id, event: 'unlock', timestamp: time, station_id: origin },
      { ride_id: id, event: 'dock', timestamp: time + 1000 * actual, station_id: destination },
    ])
    .sort((a, b) => a.timestamp - b.timestamp);
  const random = new Random(1);
  async function publish(mine) {
    for (let burst = 0; burst < FEED_BURSTS; burst++) {
      const texts = Array.from({ length: FEED_PARTITIONS }, () => []);
      for (const event of mine.splice(0, Math.ceil(mine.length / (FEED_BURSTS - burst)))) {
        texts[random.below(FEED_PARTITIONS)].push(JSON.stringify(event));
      }
      const sent = texts.map((some, partition) => persistently(() => cluster.admin.publish(topic, partition, some)));
      await Promise.all([...sent, sleep((1000 * ROUND_SECONDS) / FEED_BURSTS)]);
    }
  }
  return {
    play(round) {
      const next = events.findIndex(({ timestamp }) => timestamp >= city.parts[round + 1]?.firstStart);
      return { done: publish(events.splice(0, next < 0 ? events.length : next)) };
    },
    compare(seen) {
      const published = new Map(seen.predictions.map((prediction) => [prediction.id, prediction]));
      const scored = outcomes.map(({ id, actual }) => ({ ...published.get(id), id, actual }));
      return {
        predictions: compareRecords(predictions, seen.predictions, ['time']),
        outcomes: compareRecords(scored, seen.outcomes, ['prediction', 'low', 'high', 'version', 'actual']),
      };
    },
    isLastVersion: (version, seen) => seen.predictions.every((named) => named.version <= version?.info.version),
  };
}

/** As an operator's producer does. It may send a record twice, which the pipeline must set aside. */
function persistently(send, attempts = 6) {
  return send().catch((error) => (attempts > 1 ? persistently(send, attempts - 1) : Promise.reject(error)));
}
