import type { History, HistoryRow } from '../../lib/input/history.ts';
import { NOWHERE } from '../../schemas/events.ts';

/** The same trips as a docked system tells them: each destination comes only with its trip's end. */
export function hideDestinations(history: History): History {
  const { sources, count, read, rejected, features, observedStations, notes, warnings } = history;
  return {
    ...{ sources, count, read, rejected, features, observedStations, notes, warnings },
    async *rows(options) {
      for await (const rows of history.rows(options)) yield rows.map(hidden);
    },
    close: () => history.close(),
  };
}

function hidden(row: HistoryRow): HistoryRow {
  const { start, actual } = row;
  if (start.type !== 'TripStarted') return row;
  return { start: { ...start, destination: NOWHERE }, actual, destination: row.destination ?? start.destination };
}
