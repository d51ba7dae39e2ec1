import type { Mapped } from '../../lib/input/records/record-mapper.ts';
import { partitionFor } from '../../lib/stream/kafka/partitioner.ts';

/** One of several pipelines that split a feed by id: the `number`th, counted from 1, `of` so many. */
export interface FeedShare {
  readonly number: number;
  readonly of: number;
}

/** Hashed as it stands, the ids of one share of two would use only half of the pipeline's own partitions. */
const SALT = 'share/';

/** Every event has its trip's id, so a start and its end fall to the same share, and to no other. */
export function withinShare(mapped: Mapped, { number, of }: FeedShare): Mapped {
  if (!('events' in mapped)) return mapped;
  const events = mapped.events.filter(({ id }) => partitionFor(SALT + id, of) === number - 1);
  if (events.length > 0) return { ...mapped, events };
  return { passedOver: 'filtered_out', understood: `the ids outside --share ${number}/${of}`, wrapped: mapped.wrapped };
}
