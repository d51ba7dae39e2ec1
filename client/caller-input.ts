// Checks what callers hand to the library, and gives it the form that the rest of tripcast takes.
import { TripcastError } from '../lib/base/errors/tripcast-error.ts';
import type { PipelineOptions } from '../lib/stream/topics/pipeline.ts';
import type { Tables } from '../lib/stream/topics/reference-log.ts';
import { DecodeError } from '../schemas/codec.ts';
import type { PipelineEvent } from '../schemas/events.ts';
import { checkedRoute, checkedStation } from '../schemas/input-checks.ts';
import { eventFromJson } from '../schemas/json/json-event.ts';
import { routeFromJson, stationFromJson } from '../schemas/json/json-reference.ts';
import type { LocalZone } from '../schemas/json/json-time.ts';
import type { ConnectOptions } from './connection.ts';
import type { EventInput, TablesInput } from './inputs.ts';

export const DEFAULT_NAME = 'tripcast';

/** The pipeline's time zone may not be fixed yet when its first event is sent. */
const NO_ZONE: LocalZone = {
  offsetMs() {
    throw new DecodeError('invalid_field', '"time" needs its offset, as in 2024-05-01T08:30:00-04:00, or a Date.');
  },
};

export function pipelineOptionsOf({ kafka, name = DEFAULT_NAME, schemaRegistry }: ConnectOptions): PipelineOptions {
  const access = typeof kafka === 'string' ? { brokers: kafka.split(',').map((broker) => broker.trim()) } : kafka;
  if (Array.isArray(access?.brokers)) return { kafka: access, name, schemaRegistry };
  throw new TripcastError('usage', 'Give "kafka" as HOST:PORT, or as an object with a list of "brokers".');
}

export function eventsOf(inputs: readonly EventInput[]): PipelineEvent[] {
  const now = Date.now();
  return each('Event', inputs, (input) => eventFromJson(dated(input, now), NO_ZONE));
}

function dated(input: EventInput, now: number): EventInput {
  if (input?.type !== 'TripFinished') return { ...input, time: input?.time ?? now };
  const hasEnd = (input.time ?? null) !== null && (input.durationSeconds ?? null) !== null;
  return hasEnd ? input : { ...input, endTime: input.endTime ?? now };
}

export function tablesOf({ stations = [], routes = [] }: TablesInput): Tables {
  return {
    stations: each('Station', stations, (input) => checkedStation(stationFromJson(input))),
    routes: each('Route', routes, (input) => checkedRoute(routeFromJson(input))),
  };
}

export function warnProcess(message: string): void {
  process.emitWarning(message, 'TripcastWarning');
}

function each<Input, Output>(kind: string, inputs: readonly Input[], read: (input: Input) => Output): Output[] {
  return inputs.map((input, index) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new TripcastError('input', `${kind}${inputs.length > 1 ? ` ${index}` : ''}: ${error.message}`);
    }
  });
}
