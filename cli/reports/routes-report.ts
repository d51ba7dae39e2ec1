import { counted } from '../../lib/base/text/counted.ts';
import type { FillTally } from '../../lib/batch/routes/route-filler.ts';
import { percent } from '../output/text-table.ts';

/** What would be asked for, known before any call. */
export interface RoutePlan {
  readonly missing: number;
  /** Further pairs, which cannot be asked for because a place has no coordinates. */
  readonly unlocated: number;
  /** One for each pair within the cap. */
  readonly elements: number;
  /** Of the trips on missing pairs, those on the pairs within the cap. */
  readonly tripShare: number;
}

export interface RoutesResult extends FillTally {
  readonly stillMissing: number;
  readonly published: number | null;
  readonly file: string;
}

export function planReport({ missing, unlocated, elements, tripShare }: RoutePlan, billed: boolean): string {
  const cost = counted(elements, billed ? 'billable element' : 'element');
  const lines = [
    missing === 0 && 'No pair that can be asked for is missing.',
    missing > 0 && elements === missing && `${counted(missing, 'pair has', 'pairs have')} no route: ${cost}.`,
    elements < missing &&
      `${counted(missing, 'pair has', 'pairs have')} no route. The busiest, with ${percent(tripShare)} of their trips, fit the cap: ${cost}.`,
    unlocated > 0 &&
      `${counted(unlocated, 'pair is', 'pairs are')} left out because a place has no coordinates: give --stations or --zones that list it.`,
  ];
  return lines.filter(Boolean).join('\n');
}

export function routesReport({
  found,
  noRoute,
  elements,
  requests,
  stillMissing,
  published,
  file,
}: RoutesResult): string {
  const lines = [
    `Added ${counted(found, 'route')} to ${file}, for ${counted(elements, 'element')} in ${counted(requests, 'request')}.`,
    noRoute > 0 &&
      `${counted(noRoute, 'pair has', 'pairs have')} no way between the two places, and will not be asked for again.`,
    stillMissing > 0 &&
      `${counted(stillMissing, 'pair is', 'pairs are')} still missing. The same command goes on from there.`,
    published !== null && `Published ${counted(published, 'route')} to the pipeline.`,
  ];
  return lines.filter(Boolean).join('\n');
}
