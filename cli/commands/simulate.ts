import { counted } from '../../lib/base/text/counted.ts';
import { MAX_DAYS, MAX_STATIONS, SimulatedCity } from '../../lib/input/simulation/simulated-city.ts';
import { writeCity } from '../../lib/input/simulation/write-city.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, printResult } from '../output/print.ts';
import { ProgressBar } from '../output/progress-bar.ts';
import { number, text, toggle, withDefault } from '../settings/setting.ts';

export default defineCommand({
  examples: ['tripcast simulate --out city', 'tripcast simulate --out big --trips 4000000 --station-count 546'],
  settings: {
    out: withDefault(text('FOLDER', 'where to write the three files'), 'simulated-city'),
    trips: withDefault(number('N', 'trips to write', { min: 1, whole: true }), 100_000),
    // Not `stations`: that variable and config key name a file for the other commands.
    stationCount: withDefault(number('N', 'stations in the city', { min: 2, max: MAX_STATIONS, whole: true }), 120),
    days: number('N', 'days that the trips span (default: 35 trips per station a day)', {
      min: 1,
      max: MAX_DAYS,
      whole: true,
    }),
    seed: withDefault(number('N', 'the same seed gives the same city', { min: 0, max: 2 ** 31 - 1, whole: true }), 1),
    steady: toggle('leave out the roadworks that slow the city halfway through'),
    events: toggle('write the trips as JSON lines of unlock and dock events, as a topic would hold them'),
    ...jsonSetting,
  },
  async run({ settings, signal }) {
    const { seed, trips, stationCount: stations, days } = settings;
    const city = new SimulatedCity({ seed, trips, stations, days, change: !settings.steady });
    const progress = new ProgressBar('trips');
    const onProgress = (written: number): void => progress.update(written, trips);
    const files = await writeCity(city, settings.out, { signal, onProgress, events: settings.events }).finally(() =>
      progress.clear(),
    );
    const routes = city.reference.routes.length;
    const changeTime = city.changeTime === null ? null : new Date(city.changeTime).toISOString();
    printResult(
      settings.json,
      { simulated: true, seed, trips, stations, routes, days: city.days, changeTime, files },
      () =>
        [
          `A simulated city (seed ${seed}): ${counted(trips, 'trip')} in ${counted(city.days, 'day')}, ${counted(stations, 'station')}, ${counted(routes, 'route')}.`,
          changeTime === null ? 'Its conditions never change.' : `Roadworks slow it from ${changeTime} on.`,
          `Try: tripcast backtest ${files.trips} --stations ${files.stations} --routes ${files.routes}`,
        ].join('\n'),
    );
  },
});
