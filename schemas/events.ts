// What producers send. Every `time` is in milliseconds since 1970 UTC.

/** Any of a station id, a zone id and coordinates. Valid coordinates win over the station table's. */
export interface Place {
  readonly station: string | null;
  readonly zone: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
}

/** The destination of a trip that has none yet. */
export const NOWHERE: Place = { station: null, zone: null, latitude: null, longitude: null };

export function isNowhere(place: Place): boolean {
  return !place.station && !place.zone && (place.latitude === null || place.longitude === null);
}

export type Attributes = Readonly<Record<string, string | number | null>>;

interface EventHead {
  readonly id: string;
  readonly time: number;
  /** Set by replay alone: the row's place in the pipeline's history. It, not the id, ties an end to its start. */
  readonly sequence: number | null;
}

interface TripStart extends EventHead {
  readonly origin: Place;
  /** NOWHERE if it is not known. */
  readonly destination: Place;
  /** The kind of rider, in the operator's own word: `member`, `Subscriber`, `casual` and so on. */
  readonly rider: string | null;
  /** The kind of vehicle, in the operator's own word, such as `electric_bike`. */
  readonly vehicle: string | null;
  /** Only the attributes named in the pipeline's `features` setting reach a model. */
  readonly attributes: Attributes;
}

export interface TripStarted extends TripStart {
  readonly type: 'TripStarted';
}

/** A start and its end in one record. `time` is when the trip started. */
export interface TripFinished extends TripStart {
  readonly type: 'TripFinished';
  readonly endTime: number;
  /** Exact duration, where the times are rounded. */
  readonly durationSeconds: number | null;
}

export interface TripEnded extends EventHead {
  readonly type: 'TripEnded';
  /** Exact duration, where the times are rounded. */
  readonly durationSeconds: number | null;
  /** Where the trip really ended, if that is known. */
  readonly destination: Place | null;
}

export interface Reading extends EventHead {
  readonly type: 'Reading';
  readonly values: Attributes;
}

export interface ReadingOutcome extends EventHead {
  readonly type: 'ReadingOutcome';
  readonly value: number;
}

export type StartEvent = TripStarted | Reading;
export type EndEvent = TripEnded | ReadingOutcome;
export type PipelineEvent = StartEvent | EndEvent | TripFinished;

export const STREAM_KINDS = ['trips', 'readings'] as const;
/** A pipeline takes one. Each is also the name of its topic. */
export type StreamKind = (typeof STREAM_KINDS)[number];

export type EventType = PipelineEvent['type'];

const STREAMS: Readonly<Record<EventType, StreamKind>> = {
  TripStarted: 'trips',
  TripEnded: 'trips',
  TripFinished: 'trips',
  Reading: 'readings',
  ReadingOutcome: 'readings',
};

export const EVENT_TYPES = Object.keys(STREAMS) as readonly EventType[];
export const streamOfEvent = ({ type }: PipelineEvent): StreamKind => STREAMS[type];

/** Whether the event asks for a prediction. */
export function isStart(event: PipelineEvent): event is StartEvent | TripFinished {
  switch (event.type) {
    case 'TripStarted':
    case 'TripFinished':
    case 'Reading':
      return true;
    case 'TripEnded':
    case 'ReadingOutcome':
      return false;
  }
}

/** Whether the event brings an outcome. A finished trip is both a start and an end. */
export function isEnd(event: PipelineEvent): event is EndEvent | TripFinished {
  return !isStart(event) || event.type === 'TripFinished';
}

/** Written by replay to every partition: no replayed event before `time` follows it. */
export interface Watermark {
  readonly type: 'Watermark';
  readonly chunk: number;
  readonly time: number;
  /** Also release the ends that lie after `time`. */
  readonly flush: boolean;
}

/** What the trips and readings topics hold. */
export type InputRecord = PipelineEvent | Watermark;
