// What the trainer publishes. Every `time` is event time, in milliseconds since 1970 UTC.

/** What sets a prediction apart from the usual one. Such predictions are scored apart. */
export interface PredictionMarks {
  /** The trip had no destination at its start, and was predicted from its origin alone. */
  readonly openDestination: boolean;
  /** The trip was over when it was predicted, by a version that may know later trips. */
  readonly afterTheFact: boolean;
  /** The reading was predicted before anything was learned, so the numbers mean nothing. A trip has a first guess. */
  readonly coldStart: boolean;
}

export interface Prediction extends PredictionMarks {
  readonly id: string;
  readonly time: number;
  /** The median, in seconds for trips. */
  readonly prediction: number;
  readonly low: number;
  readonly high: number;
  readonly version: number;
  readonly origin: string;
  readonly destination: string;
  readonly originZone: string;
  readonly destinationZone: string;
  /** Null where a place is unknown, and for readings. */
  readonly geodesicMetres: number | null;
  /** Null where the route table lacks the pair, and the geodesic stood in. */
  readonly routeMetres: number | null;
  readonly routeSeconds: number | null;
}

/** Headline scores cover the `headline` group alone. */
export type ScoreGroup = 'headline' | 'round_trip' | 'unknown_place';

/** What a table of scores covers. Marked predictions have the last three to themselves. */
export type ScoreScope = ScoreGroup | 'open_destination' | 'after_the_fact' | 'cold_start';

/** A prediction beside what really happened. */
export interface ScoredOutcome extends PredictionMarks {
  readonly id: string;
  /** Of the start. */
  readonly time: number;
  readonly outcomeTime: number;
  readonly prediction: number;
  readonly low: number;
  readonly high: number;
  readonly version: number;
  readonly origin: string;
  readonly destination: string;
  readonly actual: number;
  /** `prediction - actual`. */
  readonly error: number;
  readonly group: ScoreGroup;
  /** What each baseline predicted at the start; null where it had nothing to say. */
  readonly line: number | null;
  readonly pairMedian: number | null;
  readonly route: number | null;
  readonly leastSquares: number | null;
  readonly originMedian: number | null;
  readonly previousOutcome: number | null;
  /** One of `unknown`, `member`, `casual` and `other`. */
  readonly rider: string;
  readonly geodesicMetres: number | null;
  /** Only where the origin has no id, and rounded to a thousandth of a degree. */
  readonly originLatitude: number | null;
  readonly originLongitude: number | null;
}

/** By a baseline's name, its field in a `ScoredOutcome`. Any other baseline is published in evaluations alone. */
export const BASELINE_FIELDS = {
  route: 'route',
  line: 'line',
  pair_median: 'pairMedian',
  least_squares: 'leastSquares',
  origin_median: 'originMedian',
  previous_outcome: 'previousOutcome',
} as const satisfies Record<string, keyof ScoredOutcome>;

export interface RegressionMetrics {
  readonly n: number;
  /** Half the mean squared error. */
  readonly loss: number;
  readonly mse: number;
  readonly rmse: number;
  readonly mae: number;
  readonly r2: number;
  /** 1 - Var(error) / Var(actual). */
  readonly explainedVariance: number;
  readonly withinOneRmse: number;
  readonly withinTwoRmse: number;
}

export interface SegmentScore {
  /** `rider`, `distance`, `hour` or `trip`. */
  readonly by: string;
  readonly segment: string;
  readonly n: number;
  readonly mae: number;
  readonly rmse: number;
  readonly coverage: number;
  readonly meanWidth: number;
}

/** A full-batch evaluation of the latest finished examples, each as it was predicted at its start. */
export interface Evaluation {
  readonly number: number;
  readonly time: number;
  readonly learned: number;
  readonly version: number;
  /** By `served`, each baseline, and for trips `exact_line`, which is fitted to this window and so in-sample. */
  readonly scores: Readonly<Record<string, RegressionMetrics>>;
  /** The served model's MAE over each baseline's, on the examples that both predicted. Below 1 is better. */
  readonly relativeMae: Readonly<Record<string, number>>;
  readonly coverage: number;
  readonly segments: readonly SegmentScore[];
  /** Seconds = intercept + slope × metres. Null for readings. */
  readonly exactLine: { readonly intercept: number; readonly slope: number } | null;
}

/** `served` took over; `refused` failed its trial; `held` was made while another was pinned. */
export type VersionStatus = 'served' | 'refused' | 'held';

export interface VersionInfo {
  readonly version: number;
  readonly model: string;
  readonly time: number;
  readonly learned: number;
  readonly status: VersionStatus;
  /** Why it was refused, else empty. */
  readonly reason: string;
  /** Its out-of-sample trial: examples, its MAE, and the serving version's on the same examples. */
  readonly trial: { readonly n: number; readonly mae: number; readonly servingMae: number } | null;
}

export type NoticeKind = 'drift' | 'refused' | 'pin' | 'unpin' | 'rollback';

/** Something an operator should know about the model. */
export interface Notice {
  readonly kind: NoticeKind;
  readonly time: number;
  /** When an operator gave the command, by their clock; null for what the trainer found itself. */
  readonly issuedAt: number | null;
  readonly learned: number;
  /** The version that serves after it. */
  readonly version: number;
  readonly reason: string;
}

/** A record that was set aside. */
export interface Reject {
  /** A snake_case name from a bounded set. */
  readonly reason: string;
  readonly detail: string;
  readonly id: string | null;
  readonly topic: string | null;
  readonly partition: number | null;
  readonly offset: number | null;
  readonly original: Uint8Array | null;
}
