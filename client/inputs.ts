// What callers hand to the library: the topics' plain JSON, typed.

/** A Date, milliseconds since 1970, or ISO 8601 with its offset. */
export type TimeInput = Date | number | string;

/** A station's id, or any of a station, a zone and coordinates. */
export type PlaceInput =
  | string
  | number
  | {
      readonly station?: string | number | null;
      readonly zone?: string | number | null;
      readonly latitude?: number | null;
      readonly longitude?: number | null;
    };

export type ValuesInput = Readonly<Record<string, string | number | boolean | null | undefined>>;

export interface TripInput {
  readonly origin: PlaceInput;
  /** Leave it out if it is open: the trip is then predicted from its origin alone. */
  readonly destination?: PlaceInput | null;
  /** `member`, `casual` and so on. */
  readonly rider?: string | null;
  /** The kind of vehicle, such as `electric_bike`, and not its id. */
  readonly vehicle?: string | null;
  readonly attributes?: ValuesInput;
}

/** A finished trip gives two of its start (`time`), its end and its duration. With only one of `time` and the duration, it ended now. */
interface SpanInput {
  readonly endTime?: TimeInput;
  readonly durationSeconds?: number | null;
}

/** `id` ties an end to its start. `time` is now unless it is given. */
export type EventInput = { readonly id: string | number; readonly time?: TimeInput } & (
  | ({ readonly type: 'TripStarted' } & TripInput)
  | { readonly type: 'TripEnded'; readonly durationSeconds?: number | null; readonly destination?: PlaceInput | null }
  | ({ readonly type: 'TripFinished' } & TripInput & SpanInput)
  | { readonly type: 'Reading'; readonly values: ValuesInput }
  | { readonly type: 'ReadingOutcome'; readonly value: number }
);

export interface StationInput {
  readonly id: string | number;
  readonly name?: string;
  readonly latitude: number;
  readonly longitude: number;
  /** Since when it stands there; always, unless given. */
  readonly validFrom?: TimeInput;
}

export interface RouteInput {
  readonly origin: string | number;
  readonly destination: string | number;
  readonly metres: number;
  readonly seconds?: number | null;
  readonly validFrom?: TimeInput;
}

export interface TablesInput {
  readonly stations?: readonly StationInput[];
  readonly routes?: readonly RouteInput[];
}
