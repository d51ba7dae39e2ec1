import { StreamMetrics } from '../../lib/stream/observability/stream-metrics.ts';
import { Tally } from '../../lib/stream/observability/tally.ts';
import type { Telemetry } from '../../lib/stream/observability/telemetry.ts';
import type { Station } from '../../schemas/reference.ts';
import { COLUMN_PROBLEMS, type ColumnProblem } from './column-watch.ts';

const COLUMN_HELP: Readonly<Record<ColumnProblem, string>> = {
  ignored: 'Values of live readings in a column that the pipeline was set up without.',
  missing: "Live events that lack one of the pipeline's columns.",
  unreadable: 'Values of live events that are text in a column of numbers.',
};
const LABEL_LENGTH = 64;

export class EnricherMetrics extends StreamMetrics {
  private readonly lookups = { hit: 0, miss: 0 };
  private readonly positions = new Map<string, Set<string>>();
  private readonly columns = { ignored: new Tally(), missing: new Tally(), unreadable: new Tally() };
  private stationMoves = 0;
  private overdue = 0;

  constructor(telemetry: Telemetry) {
    super('enricher', telemetry);
    const { scope } = this;
    scope.counter('route_lookups_total', 'Trips looked up in the route table.', () => this.lookups, 'result');
    scope.counter('station_moves_total', 'New positions given for a known station.', () => this.stationMoves);
    scope.gauge('stations', 'Stations in the station table.', () => this.positions.size);
    scope.gauge('overdue_records', 'Records of examples that wait for a missing or slow trainer.', () => this.overdue);
    for (const problem of COLUMN_PROBLEMS) {
      scope.counter(`${problem}_values_total`, COLUMN_HELP[problem], () => this.columns[problem].counts(), 'column');
    }
  }

  sawBacklog(overdue: number, warning: string): void {
    this.overdue = overdue;
    if (overdue > 0) this.health.raise('backlog', warning);
    else this.health.withdraw('backlog');
  }

  sawColumn(problem: ColumnProblem, column: string, events: number): void {
    this.columns[problem].add(column.slice(0, LABEL_LENGTH), events);
  }

  enrichedTrips(trips: number, routed: number): void {
    this.lookups.hit += routed;
    this.lookups.miss += trips - routed;
  }

  /** The same station may be given any number of times. */
  sawStations(stations: readonly Station[]): void {
    for (const { id, latitude, longitude, observed } of stations) {
      if (observed) continue;
      const seen = this.positions.get(id) ?? new Set();
      const before = seen.size;
      this.positions.set(id, seen.add(`${latitude},${longitude}`));
      if (before > 0) this.stationMoves += seen.size - before;
    }
  }
}
