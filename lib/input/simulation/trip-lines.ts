import type { TripBatch } from './trip-batches.ts';

export const TRIPS_HEADER = 'start_date,start_station_code,end_date,end_station_code,duration_sec,is_member\n';

const MAX_LINE_BYTES = 72;
const [ZERO, COLON, COMMA, NEWLINE] = Buffer.from('0:,\n');

/** Writes trips as CSV, byte by byte: through strings and Date it would take most of a simulation's time. */
export class TripLines {
  readonly #codes: readonly Uint8Array[];
  readonly #dates = new Map<number, Uint8Array>();
  #bytes = new Uint8Array(0);
  #at = 0;

  constructor(stationIds: readonly string[]) {
    this.#codes = stationIds.map((id) => Buffer.from(`,${id},`));
  }

  encode(batch: TripBatch): Uint8Array {
    this.#bytes = Buffer.allocUnsafe(batch.length * MAX_LINE_BYTES);
    this.#at = 0;
    for (let i = 0; i < batch.length; i++) {
      this.#time(batch.startSecond[i]);
      this.#copy(this.#codes[batch.origin[i]]);
      this.#time(batch.startSecond[i] + batch.durationSeconds[i]);
      this.#copy(this.#codes[batch.destination[i]]);
      this.#whole(batch.durationSeconds[i]);
      this.#bytes[this.#at++] = COMMA;
      this.#bytes[this.#at++] = ZERO + batch.isMember[i];
      this.#bytes[this.#at++] = NEWLINE;
    }
    return this.#bytes.subarray(0, this.#at);
  }

  #time(second: number): void {
    const day = Math.floor(second / 86_400);
    let date = this.#dates.get(day);
    if (date === undefined) {
      date = Buffer.from(`${new Date(1000 * second).toISOString().slice(0, 10)} `);
      this.#dates.set(day, date);
    }
    this.#copy(date);
    const ofDay = (second - day * 86_400) | 0;
    this.#twoDigits((ofDay / 3600) | 0);
    this.#bytes[this.#at++] = COLON;
    this.#twoDigits(((ofDay / 60) | 0) % 60);
    this.#bytes[this.#at++] = COLON;
    this.#twoDigits(ofDay % 60);
  }

  #twoDigits(value: number): void {
    this.#bytes[this.#at++] = ZERO + ((value / 10) | 0);
    this.#bytes[this.#at++] = ZERO + (value % 10);
  }

  #whole(value: number): void {
    if (value >= 10) this.#whole((value / 10) | 0);
    this.#bytes[this.#at++] = ZERO + (value % 10);
  }

  #copy(source: Uint8Array): void {
    const bytes = this.#bytes;
    const at = this.#at;
    for (let i = 0; i < source.length; i++) bytes[at + i] = source[i];
    this.#at = at + source.length;
  }
}
