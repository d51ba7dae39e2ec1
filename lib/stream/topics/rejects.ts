import { DecodeError } from '../../../schemas/codec.ts';
import type { Reject } from '../../../schemas/results.ts';
import { counted } from '../../base/text/counted.ts';
import { type Fetched, type LogRecord, MAX_VALUE_BYTES } from '../kafka/records.ts';

export interface Refusal {
  readonly type: 'Refusal';
  readonly reason: string;
  readonly detail: string;
}

export function decodeOrRefuse<Value>(decode: (value: Buffer | null) => Value, record: LogRecord): Value | Refusal {
  if (record.unreadable !== undefined) {
    return {
      type: 'Refusal',
      reason: 'unreadable_batch',
      detail: `A batch of records was not read: ${record.unreadable}.`,
    };
  }
  try {
    return decode(record.value);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    return { type: 'Refusal', reason: error.reason, detail: error.message };
  }
}

export function rejectOf(
  from: Fetched,
  { offset, value }: LogRecord,
  why: Omit<Refusal, 'type'>,
  id: string | null,
): Reject {
  const cut = value !== null && value.length > MAX_VALUE_BYTES;
  const detail = cut ? `${why.detail} Its first ${MAX_VALUE_BYTES} bytes are kept here.` : why.detail;
  const original = value?.subarray(0, MAX_VALUE_BYTES) ?? null;
  return { reason: why.reason, detail, id, topic: from.topic, partition: from.partition, offset, original };
}

/** For a record that may say who rides. It is still where the reject says, for as long as that topic keeps it. */
export function withoutBytes(reject: Reject): Reject {
  if (reject.original === null) return reject;
  const detail = reject.detail.replace(/ Its first \d+ bytes are kept here\.$/, '');
  return { ...reject, detail: `${detail} Its bytes are not copied, as they may be personal.`, original: null };
}

export function gapRejectOf({ topic, partition, lost, nextOffset }: Fetched): Reject {
  const detail = `Retention deleted ${counted(lost, 'unread offset')} from here on. Raise the topic's retention.`;
  return { reason: 'lost_to_retention', detail, id: null, topic, partition, offset: nextOffset - lost, original: null };
}
