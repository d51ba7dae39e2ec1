import {
  type EndEvent,
  isEnd,
  isNowhere,
  isStart,
  type PipelineEvent,
  type Place,
  type StartEvent,
  type TripFinished,
} from '../../../schemas/events.ts';
import { DEFAULT_SETTINGS } from '../../core/settings/pipeline-settings.ts';
import type { InputOptions } from '../input-options.ts';

type Start = StartEvent | TripFinished;
type End = EndEvent | TripFinished;
type Row = Record<string, string | number | null>;

/** Where an event stands in the dump. */
export interface DumpLine {
  readonly file: string;
  readonly number: number;
  readonly text: string;
}

/** The columns of the rows, which no guess by their names may change. */
export const JOINED_ROLES = {
  trips: {
    ...{ id: 'id', start: 'start', end: 'end', duration: '', rider: 'rider', vehicle: 'vehicle kind', route: '' },
    ...{ origin: 'origin station', 'origin-name': '', 'origin-zone': 'origin zone' },
    ...{ 'origin-latitude': 'origin latitude', 'origin-longitude': 'origin longitude' },
    ...{ destination: 'destination station', 'destination-name': '', 'destination-zone': 'destination zone' },
    ...{ 'destination-latitude': 'destination latitude', 'destination-longitude': 'destination longitude' },
  },
  readings: { id: 'id', time: 'time' },
} satisfies Record<string, InputOptions['columns']>;

/** As in the trainer, an id is free again after this. */
const ID_LIFE_MS = DEFAULT_SETTINGS.expirySeconds * 1000;

/** Makes one row of a start and its end, in whichever order and file they come. It holds those that still wait. */
export class DumpJoin {
  readonly #hides: boolean;
  readonly #target: string;
  readonly #setAside: (reason: string, line: DumpLine) => void;
  readonly #starts = new Map<string, Start>();
  readonly #ends = new Map<string, { end: End; line: DumpLine }>();
  /** By time: its starts in their order, each with its row once that is whole. */
  readonly #ties = new Map<number, Map<Start, Row | null>>();
  /** By id: the time of its last finished start. */
  readonly #finished = new Map<string, number>();

  /** Unless the rows' destinations will be hidden until their ends, a row gets none that its start did not name. */
  constructor(target: string | null, hides: boolean, setAside: (reason: string, line: DumpLine) => void) {
    this.#target = target ?? '';
    this.#hides = hides;
    this.#setAside = setAside;
  }

  /** Takes the events of one record, and gives the rows that are now whole. */
  add(events: readonly PipelineEvent[], line: DumpLine): Row[] {
    return events.flatMap((event) => [
      ...(isStart(event) ? this.#start(event, isEnd(event) || events.some(isEnd) ? null : line) : []),
      ...(isEnd(event) ? this.#end(event, line) : []),
    ]);
  }

  /** With no `line`, a repeat is not counted here: its record also has an end, which is. */
  #start(start: Start, line: DumpLine | null): Row[] {
    const waiting = this.#starts.get(start.id);
    if (isNear(start, this.#finished.get(start.id)) || isNear(start, waiting?.time)) {
      if (line !== null) this.#setAside('repeated_start', line);
      return [];
    }
    this.#starts.set(start.id, start);
    this.#ties.set(start.time, (this.#ties.get(start.time) ?? new Map()).set(start, null));
    return [...(waiting ? this.#release(waiting) : []), ...this.#pair(start.id)];
  }

  #end(end: End, line: DumpLine): Row[] {
    const isRepeat = this.#ends.has(end.id) || (!this.#starts.has(end.id) && isNear(end, this.#finished.get(end.id)));
    if (isRepeat) this.#setAside('repeated_end', line);
    else this.#ends.set(end.id, { end, line });
    return this.#pair(end.id);
  }

  #pair(id: string): Row[] {
    const [start, end] = [this.#starts.get(id), this.#ends.get(id)?.end];
    if (start === undefined || end === undefined || start.time - end.time > ID_LIFE_MS) return [];
    this.#starts.delete(id);
    this.#ends.delete(id);
    this.#finished.set(id, start.time);
    return this.#release(start, end);
  }

  /** Rows are later sorted by time alone. Those of one time keep their starts' order, or the shortest would come first. */
  #release(start: Start, end?: End): Row[] {
    const tie = (this.#ties.get(start.time) as Map<Start, Row | null>).set(start, this.#rowOf(start, end));
    const rows: Row[] = [];
    for (const [each, row] of tie) {
      if (row === null) return rows;
      rows.push(row);
      tie.delete(each);
    }
    this.#ties.delete(start.time);
    return rows;
  }

  /** The rows of the starts that never ended. */
  finish(): Row[] {
    for (const { line } of this.#ends.values()) this.#setAside('end_without_start', line);
    return [...this.#starts.values()].flatMap((start) => this.#release(start));
  }

  #rowOf(start: Start, end?: End): Row {
    const { id, time } = start;
    if (start.type === 'Reading') {
      return {
        ...start.values,
        id,
        time: isoOf(time),
        [this.#target]: end?.type === 'ReadingOutcome' ? end.value : null,
      };
    }
    const ended = end?.type === 'ReadingOutcome' ? undefined : end;
    const seconds = ended?.durationSeconds ?? null;
    const endTime =
      seconds === null
        ? ended?.type === 'TripFinished'
          ? ended.endTime
          : ended?.time
        : time + Math.round(seconds * 1000);
    const real = this.#hides || !isNowhere(start.destination) ? (ended?.destination ?? null) : null;
    return {
      ...start.attributes,
      ...{ id, start: isoOf(time), end: endTime === undefined ? null : isoOf(endTime) },
      ...cellsOf('origin', start.origin),
      ...cellsOf('destination', real === null || isNowhere(real) ? start.destination : real),
      ...(start.rider === null ? {} : { rider: start.rider }),
      ...(start.vehicle === null ? {} : { 'vehicle kind': start.vehicle }),
    };
  }
}

const isNear = ({ time }: PipelineEvent, other = Number.NaN): boolean => Math.abs(time - other) <= ID_LIFE_MS;

/** Null for a duration so long that it ends beyond the calendar. */
const isoOf = (time: number): string | null => new Date(time).toJSON();

function cellsOf(end: string, place: Place): Row {
  const parts = Object.entries(place).filter(([, value]) => value !== null);
  return Object.fromEntries(parts.map(([part, value]) => [`${end} ${part}`, value]));
}
