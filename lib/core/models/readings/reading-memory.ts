import type { Features } from '../../../../schemas/examples.ts';
import { readingPlaces, WITHOUT_MEMORY } from '../../features/features.ts';
import type { EnrichmentSettings } from '../../settings/model-settings.ts';
import { clamp } from '../clamp.ts';
import { BLOCK_SHIFT, trackWrites } from '../written-blocks.ts';
import { tamed } from './column-scale.ts';
import { FadingFit } from './fading-fit.ts';
import { isStuck, reachOf, remember, SERIES, SERIES_FIELDS } from './series-memory.ts';
import { SeriesTable, SLOT_HEAD, seriesKey } from './series-table.ts';
import { addFirst, isKnown, judge, nearRange, startRange, type TargetRange } from './target-range.ts';
import { WeekProfile } from './week-profile.ts';

/** What the fit is given, all in the target's unit. Versions store its weights by position. */
const INPUTS = [
  // Each of these three less the model's answer. The first is the online model's own answer.
  'online',
  'level',
  'outcome',
  'change',
  'error',
  'quickError',
  // What is usual at this time of the week, and at the last outcome's.
  'usualOutcome',
  'usualError',
  'usualLastOutcome',
  'usualLastError',
] as const;

/** What is noted at a prediction, and kept until its outcome. `carried` is what the fresh fit gave to an older memory. */
const NOTES = [...INPUTS, 'answer', 'carried', 'gapMs', 'age', 'spread', 'widening', 'isStuck'] as const;
export const NOTE = Object.fromEntries(NOTES.map((name, at) => [name, at])) as Readonly<
  Record<(typeof NOTES)[number], number>
>;
export const NOTE_LENGTH = NOTES.length;

/** A last outcome says less the older it is, so each age has a fit. These are its bounds, in the series' usual gaps. */
const AGE_BOUNDS = [1.5, 6, 50];
const [FRESH, UNKNOWN_SERIES] = [0, AGE_BOUNDS.length + 1];
/** The other ages may be rare, and a fit on a few rows would be wild. */
const PRIOR_ROWS = 50;
const AGES = UNKNOWN_SERIES + 1;
/** A miss of more than this many usual ones is learned as if it were that. */
const WILDEST_MISS = 10;
const MISS_MEMORY = 100;
const [ALONE_MEMORY, LARGEST_ALONE] = [500, 100];
const [LEAST_WIDENING, MOST_WIDENING] = [0.1, 1e6];
/** A series' own misses count for half after this many outcomes, and those of all series for the rest. */
const PRIOR_OUTCOMES = 2;

const FIT_CELLS = FadingFit.size(INPUTS.length);

export interface MemoryState {
  readonly head: {
    readonly range: TargetRange;
    /** Whether the profiles have cells for each series. */
    readonly hasSeries: boolean;
    hasClock: boolean;
    /** Counts the outcomes that reached the table of series. */
    turn: number;
    /** The usual miss of all series. By age: how many times that a miss is, and the outcomes that have shown it. */
    miss: number;
    readonly widening: number[];
    readonly ageCounts: number[];
    /** Fading means of the model's own error, for when the last outcome is of no more use. Absent until there is one. */
    alone?: { size: number; timesUsual: number; usualSquared: number };
  };
  /** The fits, the profiles of outcomes and of errors, and then the table of series. */
  cells: Float64Array;
}

const tableStart = (hasSeries: boolean): number => AGES * FIT_CELLS + 2 * WeekProfile.size(hasSeries);

export function startMemory(settings: Pick<EnrichmentSettings, 'features'>): MemoryState {
  const hasSeries = readingPlaces(settings).series >= 0;
  const byAge = (value: number): number[] => new Array(AGES).fill(value);
  return {
    head: {
      range: startRange(),
      hasSeries,
      hasClock: false,
      turn: 0,
      miss: 0,
      widening: byAge(1),
      ageCounts: byAge(0),
    },
    cells: new Float64Array(tableStart(hasSeries)),
  };
}

function partsOf({ head, cells }: MemoryState) {
  const size = WeekProfile.size(head.hasSeries);
  const profile = (at: number): WeekProfile => new WeekProfile(cells.subarray(at, at + size));
  return {
    cells,
    fits: Array.from({ length: AGES }, (_, age) => new FadingFit(cells.subarray(age * FIT_CELLS), INPUTS.length)),
    usualOutcomes: profile(AGES * FIT_CELLS),
    usualErrors: profile(AGES * FIT_CELLS + size),
  };
}

/**
 * Corrects a model's answer by what its series did last, and by the time of the week. A fading least-squares fit finds
 * what each is worth, so a stream in which they say nothing is left as it was.
 */
export class ReadingMemory {
  readonly #state: MemoryState;
  readonly #places: ReturnType<typeof readingPlaces>;
  readonly #table: SeriesTable;
  #opened: ReturnType<typeof partsOf>;

  constructor(state: MemoryState, settings: Pick<EnrichmentSettings, 'features'>) {
    this.#state = state;
    this.#places = readingPlaces(settings);
    this.#table = new SeriesTable(state, SERIES_FIELDS, tableStart(state.head.hasSeries));
    this.#opened = partsOf(state);
  }

  /** The cells move when the table of series grows. */
  get #parts(): ReturnType<typeof partsOf> {
    if (this.#opened.cells !== this.#state.cells) this.#opened = partsOf(this.#state);
    return this.#opened;
  }

  /** Changes nothing but `note`. */
  correct(features: Features, modelAnswer: number, onlineAnswer: number, note: Float64Array): number {
    const { range, miss, widening } = this.#state.head;
    const answer = nearRange(range, modelAnswer);
    note.fill(0);
    note[NOTE.answer] = answer;
    if (features[this.#places.time] === WITHOUT_MEMORY) return answer;
    const key = seriesKey(features, this.#places.series);
    const at = this.#table.find(key);
    note[NOTE.online] = nearRange(range, onlineAnswer) - answer;
    note[NOTE.usualError] = this.#parts.usualErrors.at(features[this.#places.hourOfWeek], key);
    note[NOTE.age] = UNKNOWN_SERIES;
    note[NOTE.spread] = miss;
    note[NOTE.widening] = 1;
    if (at >= 0) this.#recall(this.#state.cells.subarray(at), key, features, note);
    note[NOTE.widening] *= widening[note[NOTE.age]];
    note[NOTE.spread] *= note[NOTE.widening];
    return nearRange(range, answer + note[NOTE.carried] + this.#parts.fits[note[NOTE.age]].predict(note));
  }

  /** `note` is what `correct` left for this reading, or NaN where a version without a memory predicted it. */
  learn(features: Features, actual: number, prediction: number, note: Float64Array): void {
    const { head } = this.#state;
    const outcome = tamed(actual);
    if (!isKnown(head.range)) {
      addFirst(head.range, outcome);
      return;
    }
    const key = seriesKey(features, this.#places.series);
    const at = this.#table.claim(key, ++head.turn);
    const series = this.#state.cells.subarray(at, at + SERIES_FIELDS);
    this.#markWritten(at);
    const isNoted = !Number.isNaN(note[NOTE.answer]);
    const error = outcome - (isNoted ? note[NOTE.answer] : prediction);
    const surprise = Math.min(Math.abs(outcome - series[SERIES.told]), Math.abs(error));
    series[SERIES.told] = outcome;
    if (!judge(head.range, outcome, surprise)) return;
    head.hasClock ||= features[this.#places.time] > 0;
    const missed = Math.abs(outcome - prediction);
    const miss = isNoted ? this.#learnNote(series, note, error, missed) : missed;
    const hourOfWeek = features[this.#places.hourOfWeek];
    const reach = reachOf(series);
    remember(series, {
      time: features[this.#places.time] || 0,
      hourOfWeek,
      gapMs: note[NOTE.gapMs],
      outcome,
      error,
      miss,
    });
    this.#parts.usualOutcomes.learn(hourOfWeek, key, clamp(outcome - series[SERIES.level], -reach, reach));
    this.#parts.usualErrors.learn(hourOfWeek, key, clamp(error - series[SERIES.slowError], -reach, reach));
  }

  #recall(series: Float64Array, key: number, features: Features, note: Float64Array): void {
    const outcomes = series[SERIES.outcomes];
    if (outcomes === 0) return;
    const answer = note[NOTE.answer];
    note[NOTE.level] = series[SERIES.level] - answer;
    note[NOTE.outcome] = series[SERIES.outcome] - answer;
    note[NOTE.change] = series[SERIES.change];
    note[NOTE.error] = series[SERIES.error];
    note[NOTE.quickError] = series[SERIES.quickError];
    note[NOTE.usualOutcome] = this.#parts.usualOutcomes.at(features[this.#places.hourOfWeek], key);
    note[NOTE.usualLastOutcome] = this.#parts.usualOutcomes.at(series[SERIES.hourOfWeek], key);
    note[NOTE.usualLastError] = this.#parts.usualErrors.at(series[SERIES.hourOfWeek], key);

    note[NOTE.isStuck] = Number(isStuck(series));
    const own = (series[SERIES.quickMiss] + series[SERIES.slowMiss]) / 2;
    if (own > 0) note[NOTE.spread] = own * (note[NOTE.spread] / own) ** (PRIOR_OUTCOMES / (PRIOR_OUTCOMES + outcomes));

    // With no clock there is no gap. Where only the question has none, it is as far away as can be.
    note[NOTE.gapMs] = series[SERIES.time] === 0 ? 0 : (features[this.#places.time] || 0) - series[SERIES.time];
    const gaps = series[SERIES.gapMs] > 0 ? Math.abs(note[NOTE.gapMs]) / series[SERIES.gapMs] : 0;
    note[NOTE.age] = AGE_BOUNDS.filter((bound) => gaps > bound).length;
    if (note[NOTE.age] === FRESH) return;
    // Long gaps may be too rare to learn from, so their fits only add to the fresh one, faded as its weights suggest.
    const { weights } = this.#parts.fits[FRESH];
    const persistence = clamp(weights[NOTE.outcome] + weights[NOTE.error] + weights[NOTE.quickError], 0, 1);
    const { size = 0, timesUsual = 0, usualSquared = 0 } = this.#state.head.alone ?? {};
    const kept = persistence ** (gaps - 1);
    const ofWeek = clamp(timesUsual / usualSquared || 0, 0, 1) * note[NOTE.usualError];
    note[NOTE.carried] = kept * this.#parts.fits[FRESH].predict(note) + (1 - kept) * ofWeek;
    // The misses of the steps between add up, and the model's own error comes back as the memory fades.
    const steps = persistence < 1 ? (1 - (persistence * kept) ** 2) / (1 - persistence ** 2) : gaps;
    const alone = (1 - kept ** 2) * size ** 2;
    note[NOTE.widening] = Math.sqrt(clamp(Math.max(steps, kept ** 2 + alone), 1, MOST_WIDENING ** 2));
  }

  #markWritten(seriesAt: number): void {
    const { head, cells } = this.#state;
    const blockOf = (cell: number): number => (2 * cell) >> BLOCK_SHIFT;
    const written = trackWrites(cells).fill(1, 0, blockOf(tableStart(head.hasSeries)) + 1);
    written.fill(1, blockOf(seriesAt - SLOT_HEAD), blockOf(seriesAt + SERIES_FIELDS) + 1);
  }

  /** All three means are in units of the usual miss. */
  #learnAlone(series: Float64Array, note: Float64Array, error: number, unit: number): void {
    const { head } = this.#state;
    const inUnits = (value: number): number => clamp(value / unit, -LARGEST_ALONE, LARGEST_ALONE);
    const usual = inUnits(note[NOTE.usualError]);
    const gain = 1 / Math.min(head.turn, ALONE_MEMORY);
    head.alone ??= { size: 0, timesUsual: 0, usualSquared: 0 };
    head.alone.size += gain * (Math.abs(inUnits(error)) - head.alone.size);
    head.alone.timesUsual += gain * (usual * inUnits(error - series[SERIES.slowError]) - head.alone.timesUsual);
    head.alone.usualSquared += gain * (usual * usual - head.alone.usualSquared);
  }

  /** Gives the miss that a fresh memory would have had. */
  #learnNote(series: Float64Array, note: Float64Array, error: number, missed: number): number {
    const { head } = this.#state;
    const age = note[NOTE.age];
    const spread = note[NOTE.spread];
    const usual = (series[SERIES.slowMiss] || head.miss) * note[NOTE.widening];
    // A target that stands still is predicted ever better, and must not come to outweigh all else.
    const step = series[SERIES.step] || head.range.allowed[1] - head.range.allowed[0];
    const unit = Math.max(usual, missed / WILDEST_MISS, step / WILDEST_MISS);
    const shrinkage = age === FRESH ? 0 : PRIOR_ROWS / (head.ageCounts[age] + 1);
    if (step > 0) this.#parts.fits[age].learn(note, error - note[NOTE.carried], unit, shrinkage);
    if (step > 0) this.#learnAlone(series, note, error, unit);
    const miss = missed / note[NOTE.widening];
    if (age !== FRESH && spread > 0) {
      const gain = 1 / Math.min(++head.ageCounts[age] + WILDEST_MISS, MISS_MEMORY);
      const widening = head.widening[age] * (1 + gain * (Math.min(missed / spread, WILDEST_MISS) - 1));
      head.widening[age] = clamp(widening, age === UNKNOWN_SERIES ? 1 : LEAST_WIDENING, MOST_WIDENING);
    }
    if (!isStuck(series)) head.miss += (Math.min(miss, reachOf(series)) - head.miss) / Math.min(head.turn, MISS_MEMORY);
    return miss;
  }
}
