import { mix } from '../../../base/random.ts';

const [DAY_HOURS, WEEK_HOURS] = [24, 168];
/** Hours of the day for each series, by hash. With far more series than fit, these cells average out to nothing. */
const SERIES_CELLS = 2 ** 12;
/** A cell holds a fading mean, and the weight behind it. */
const STRIDE = 2;

interface Layer {
  /** The weight that it takes to move a cell halfway from 0, and the most that a cell remembers. */
  readonly prior: number;
  readonly memory: number;
  cellOf(hour: number, series: number): number;
}

/** Each learns what those before it leave unexplained. */
const LAYERS: readonly Layer[] = [
  { prior: 2, memory: 30, cellOf: (hour) => hour % DAY_HOURS },
  { prior: 4, memory: 10, cellOf: (hour) => DAY_HOURS + (hour % WEEK_HOURS) },
  {
    prior: 2,
    memory: 30,
    cellOf: (hour, series) => DAY_HOURS + WEEK_HOURS + ((mix(series) + (hour % DAY_HOURS)) & (SERIES_CELLS - 1)),
  },
];

/** The usual value of a signal by the time of day and of week, as a line from each full hour to the next. */
export class WeekProfile {
  readonly #cells: Float64Array;
  readonly #layers: readonly Layer[];

  static size(hasSeries: boolean): number {
    return STRIDE * (DAY_HOURS + WEEK_HOURS + (hasSeries ? SERIES_CELLS : 0));
  }

  constructor(cells: Float64Array) {
    this.#cells = cells;
    this.#layers = cells.length === WeekProfile.size(true) ? LAYERS : LAYERS.slice(0, -1);
  }

  /** 0 where there is no clock. */
  at(hourOfWeek: number, series: number): number {
    let sum = 0;
    if (hourOfWeek >= 0) for (const layer of this.#layers) sum += this.#valueIn(layer, hourOfWeek, series);
    return sum;
  }

  learn(hourOfWeek: number, series: number, value: number): void {
    if (!(hourOfWeek >= 0)) return;
    const cells = this.#cells;
    const hour = Math.floor(hourOfWeek);
    let rest = value;
    for (const layer of this.#layers) {
      rest -= this.#valueIn(layer, hourOfWeek, series);
      for (const near of [hour, hour + 1]) {
        const at = STRIDE * layer.cellOf(near, series);
        const share = 1 - Math.abs(hourOfWeek - near);
        cells[at + 1] = Math.min(cells[at + 1] + share, layer.memory);
        cells[at] += (rest * share) / (cells[at + 1] + layer.prior);
      }
    }
  }

  #valueIn({ cellOf }: Layer, hourOfWeek: number, series: number): number {
    const hour = Math.floor(hourOfWeek);
    const [before, after] = [
      this.#cells[STRIDE * cellOf(hour, series)],
      this.#cells[STRIDE * cellOf(hour + 1, series)],
    ];
    return before + (hourOfWeek - hour) * (after - before);
  }
}
