// A file knows everything at once. These hold back what a live feed would tell only later.
import type { History, HistoryRow } from '../../lib/input/history.ts';
import { NOWHERE } from '../../schemas/events.ts';

/** The same trips as a docked system tells them: each destination comes only with its trip's end. */
export const hideDestinations = (history: History): History => withRows(history, hidden);

/** The same readings, each with its outcome told this much later. */
export function delayOutcomes(history: History, seconds: number): History {
  const outcomeDelayMs = Math.round(1000 * seconds);
  // A replay is known by its sources' times, so one that was cut short cannot go on with another delay.
  const sources = history.sources.map((source) => ({ ...source, lastTime: source.lastTime + outcomeDelayMs }));
  return { ...withRows(history, (row) => ({ ...row, outcomeDelayMs })), sources };
}

function withRows(history: History, change: (row: HistoryRow) => HistoryRow): History {
  const { sources, count, read, rejected, features, observedStations, notes, warnings } = history;
  return {
    ...{ sources, count, read, rejected, features, observedStations, notes, warnings },
    async *rows(options) {
      for await (const rows of history.rows(options)) yield rows.map(change);
    },
    close: () => history.close(),
  };
}

function hidden(row: HistoryRow): HistoryRow {
  const { start, actual } = row;
  if (start.type !== 'TripStarted') return row;
  return { start: { ...start, destination: NOWHERE }, actual, destination: row.destination ?? start.destination };
}
