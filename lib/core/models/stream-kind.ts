import type { PipelineSettings } from '../settings/pipeline-settings.ts';
import type { TreeView } from './boosting/tree-view.ts';
import type { Intervals } from './intervals/intervals.ts';
import { ReadingIntervals } from './intervals/reading-intervals.ts';
import { TripIntervals } from './intervals/trip-intervals.ts';
import { readingView } from './readings/reading-view.ts';
import { tripView } from './trips/trip-view.ts';

export function intervalsFor(settings: PipelineSettings): Intervals {
  return settings.target === null ? new TripIntervals(settings) : new ReadingIntervals(settings.coverage);
}

export function treeViewFor(settings: PipelineSettings): TreeView {
  return settings.target === null ? tripView(settings) : readingView(settings);
}
