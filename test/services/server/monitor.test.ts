import { describe, expect, it } from 'vitest';
import { Monitor } from '../../../services/server/monitor/monitor.ts';
import { sumOf } from '../../../services/server/monitor/period.ts';

function outcome(fields) {
  const { prediction = 600, actual = 660 } = fields;
  const baselines = { line: null, pairMedian: null, route: null, leastSquares: null, originMedian: null };
  const details = { rider: 'unknown', originLatitude: null, originLongitude: null };
  const trip = { id: 'rider-17', time: 0, outcomeTime: 0, origin: 'a', destination: 'b', group: 'headline' };
  const estimate = { prediction, low: 500, high: 700, version: 1, actual, error: prediction - actual };
  return { ...trip, ...details, ...baselines, ...estimate, ...fields };
}

describe('the monitor', () => {
  it('does not count a prediction as unanswered when a later outcome was read before it', () => {
    const monitor = new Monitor();
    monitor.scored(outcome({ outcomeTime: 5000 }));
    for (const time of [1000, 2000, 6000]) monitor.predicted({ time, prediction: 600, low: 500, high: 700 });
    expect(monitor.state().unanswered.predictions).toBe(1);
  });

  it('counts predictions that were read ahead of their outcomes as unanswered only once that is confirmed', () => {
    const monitor = new Monitor();
    const predict = () => monitor.predicted({ time: 1000, prediction: 600, low: 500, high: 700 });
    const unanswered = () => monitor.state().unanswered.predictions;
    monitor.suspectSilence();
    predict();
    const overtaken = monitor.suspectSilence();
    expect(unanswered()).toBe(0);
    monitor.scored(outcome({}));
    predict();
    overtaken();
    expect(unanswered()).toBe(0);
    const confirm = monitor.suspectSilence();
    predict();
    confirm();
    expect(unanswered()).toBe(1);
    monitor.scored(outcome({}));
    expect(unanswered()).toBe(0);
  });

  it('lists a screenful of 100,000 versions: the newest, the last that was tried, and steps back in time', () => {
    const monitor = new Monitor();
    for (let version = 1; version <= 100_000; version++) {
      const trial = version === 90_001 ? { n: 8, mae: 1, servingMae: 1 } : null;
      monitor.versioned({ version, time: version * 300_000, status: 'served', trial });
    }
    const back = monitor.state().versions.map(({ version }) => 100_000 - version);
    expect(back.length).toBeLessThan(20);
    expect(back).toEqual(expect.arrayContaining([0, 2, 12, 9999, 99_999]));
    for (const days of [1, 7, 30]) expect(back.some((n) => n >= 288 * days && n < 1.2 * 288 * days)).toBe(true);
  });

  it('compares a baseline only on the trips that it predicted, and leaves round trips out', () => {
    const monitor = new Monitor();
    monitor.scored(outcome({ actual: 660, route: 560 }));
    monitor.scored(outcome({ actual: 900 }));
    monitor.scored(outcome({ actual: 5000, group: 'round_trip' }));
    const { outcomes, periods } = monitor.state();
    expect(outcomes).toBe(3);
    expect(sumOf(periods.whole)).toMatchObject({
      n: 2,
      error: 360,
      covered: 1,
      baselines: { route: { n: 1, error: 100, servedError: 60 } },
    });
    expect(monitor.places.of('a')).toEqual({ trips: 2, mae: 180 });
  });

  it('keeps every outcome in its totals while its size stays bounded', () => {
    const monitor = new Monitor();
    const [sizes, same] = [[], outcome({})];
    for (let n = 1; n <= 300_007; n++) {
      monitor.scored(Object.assign(same, { outcomeTime: n }));
      if (n % 30_000 === 0) sizes.push(JSON.stringify(monitor.state()).length);
    }
    const { whole, recent } = monitor.state().periods;
    expect(sumOf(whole)).toMatchObject({ n: 300_007, error: 60 * 300_007, time: 300_007 });
    expect(sumOf(recent).n).toBe(20_007);
    expect(Math.max(...sizes)).toBeLessThan(250_000);
  });

  it("has a learning curve only if it saw the model's first version at work", () => {
    const [early, late] = [new Monitor(), new Monitor()];
    for (let version = 1; version <= 30; version++) {
      early.scored(outcome({ version }));
      late.scored(outcome({ version: version + 500 }));
    }
    expect([early, late].map((monitor) => sumOf(monitor.state().periods.learning).n)).toEqual([30, 0]);
  });

  it('bins residuals in the unit of the target', () => {
    const monitor = new Monitor();
    for (const actual of [710, 710, 520]) monitor.scored(outcome({ actual }));
    expect(monitor.state().residuals.filter(({ count }) => count > 0)).toEqual([
      { from: -100, to: -50, count: 1 },
      { from: 100, to: 150, count: 2 },
    ]);
  });

  it('measures predictions a second', () => {
    const monitor = new Monitor();
    monitor.sampleThroughput(1000);
    for (let n = 0; n < 30; n++) monitor.predicted(outcome({}));
    monitor.sampleThroughput(3000);
    expect(monitor.state().predictionsPerSecond).toEqual([15]);
  });

  it("does not pass on a trip's id", () => {
    const monitor = new Monitor();
    monitor.predicted(outcome({}));
    monitor.scored(outcome({}));
    expect(JSON.stringify(monitor.state())).not.toContain('rider-17');
  });
});
