import { TRIP } from '../../lib/core/features/features.ts';
import type { Fetched } from '../../lib/stream/kafka/records.ts';
import { gapRejectOf } from '../../lib/stream/topics/rejects.ts';
import { type BatchItem, ExamplePacker } from '../../schemas/example-batch.ts';
import type { Station } from '../../schemas/reference.ts';
import type { Reject } from '../../schemas/results.ts';
import { noColumnProblems } from './column-watch.ts';

/** What came of one partition's fetch. */
export class Enriched {
  readonly fetched: Fetched;
  readonly examples = new ExamplePacker();
  readonly rejects: Reject[];
  readonly stations: Station[] = [];
  readonly columnProblems = noColumnProblems();
  /** Of what `examples` was given. `routed` means something for trips only. */
  readonly counts = { starts: 0, routed: 0, ends: 0, watermarks: 0 };

  constructor(fetched: Fetched) {
    this.fetched = fetched;
    this.rejects = fetched.lost > 0 ? [gapRejectOf(fetched)] : [];
  }

  add(item: BatchItem): void {
    const { counts } = this;
    this.examples.add(item);
    switch (item.type) {
      case 'Example':
        counts.starts++;
        if (!Number.isNaN(item.features[TRIP.routeMetres])) counts.routed++;
        break;
      case 'Outcome':
        counts.ends++;
        break;
      case 'Watermark':
        counts.watermarks++;
        break;
      default:
        item satisfies never;
    }
  }
}
