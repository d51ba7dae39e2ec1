import { inTurn, medianOf, spreadOf, spreadText } from '../harness/spread.ts';
import type { BenchOptions, Finding } from '../harness/suite.ts';
import { simulatedWorkload, YEAR_TRIPS } from '../harness/workload.ts';
import { reported, script, tripcastScript } from './sides.ts';

const STEPS = 1000;
/** Each of Spark's steps is the same pass over the rows, so it takes these and its time is scaled up. */
const SPARK_STEPS = 250;

interface Timings {
  readonly rows: number;
  readonly readSeconds: number;
  readonly descentSeconds: number;
  /** After SPARK_STEPS at Spark's decaying rate, which is the only one that MLlib has. */
  readonly weights: readonly number[];
}

/** Spark is slow enough to run only once. */
export async function* bixiRecipe(python: string, { rounds, scale }: BenchOptions): AsyncIterable<Finding> {
  const { trips, stations, routes } = await simulatedWorkload(YEAR_TRIPS * scale);
  const ours = [...tripcastScript('tripcast-bixi.ts'), trips, stations, routes, `${SPARK_STEPS}`];
  const { tripcast } = await inTurn(rounds, { tripcast: () => reported<Timings>(ours) });
  const theirs = [python, script('spark_recipes.py'), 'bixi', trips, routes, `${SPARK_STEPS}`];
  const spark = await reported<Timings & { solveSeconds: number }>(theirs);
  const [{ rows, weights, peakMegabytes }] = tripcast;
  if (rows !== spark.rows || weights.some((weight, index) => Math.abs(weight - spark.weights[index]) > 1e-9)) {
    throw new Error(`The sides differ: ${rows} rows gave ${weights}, and Spark's ${spark.rows} gave ${spark.weights}.`);
  }
  const sparkDescent = (spark.descentSeconds * STEPS) / SPARK_STEPS;
  const finding = (work: string, sparkSeconds: number, seconds: number[], more: string): Finding => {
    const ratio = spreadOf(seconds.map((each) => sparkSeconds / each));
    const detail = `tripcast ${medianOf(seconds).toFixed(2)} s; Spark ${sparkSeconds.toFixed(1)} s; ${more}`;
    return {
      work,
      beside: 'Spark MLlib, local',
      result: spreadText(ratio),
      target: '20× or more',
      met: ratio.median >= 20,
      detail,
    };
  };
  yield finding(
    `the Bixi recipe's ${STEPS} steps, ${rows} rows in memory`,
    sparkDescent,
    tripcast.map(({ descentSeconds }) => descentSeconds),
    `Spark scaled up from ${SPARK_STEPS} steps, to the same weights; its direct solver, which takes no steps, ${spark.solveSeconds.toFixed(2)} s`,
  );
  yield finding(
    'the same, with reading and joining the CSV files',
    spark.readSeconds + sparkDescent,
    tripcast.map(({ readSeconds, descentSeconds }) => readSeconds + descentSeconds),
    `Spark reads in ${spark.readSeconds.toFixed(1)} s; tripcast peaks at ${peakMegabytes.toFixed(0)} MB`,
  );
}
