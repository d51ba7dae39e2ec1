import { DecodeError } from '../../../schemas/codec.ts';
import type { Attributes, PipelineEvent } from '../../../schemas/events.ts';
import { LIMITS } from '../../../schemas/limits.ts';
import { quoted } from '../wording.ts';
import type { EventSaid } from './event-words.ts';
import type { RecordFields } from './record-fields.ts';
import type { RecordLayout } from './record-layout.ts';
import type { RecordContext, RecordOptions } from './record-options.ts';
import { type Clock, numberIn, type TimeFields } from './record-values.ts';

/** All that is known of one trip, event or reading before it is mapped. */
export interface RecordView {
  readonly fields: RecordFields;
  readonly layout: RecordLayout;
  readonly event: EventSaid | null;
  readonly clock: Clock;
  readonly context: RecordContext;
  readonly options: RecordOptions;
}

export interface Taken {
  readonly events: readonly PipelineEvent[];
  /** What was understood. It is the same for all records of one shape. */
  readonly understood: string;
}

export interface PassedOver {
  readonly passedOver: 'other_event' | 'filtered_out' | 'other_update' | 'deletion' | 'empty';
  readonly understood: string;
}

/** The time of a CloudEvent. */
export const CLOUD_TIME: TimeFields = { field: '@time', clock: null };

export function otherEvent({ field, value }: EventSaid, { startEvents, endEvents }: RecordOptions): PassedOver {
  const isSettled = startEvents?.length && endEvents?.length;
  const fix = isSettled ? '' : '. If they start or end trips, give --start-event or --end-event';
  return { passedOver: 'other_event', understood: `events in which ${quoted(field)} is ${quoted(value)}${fix}` };
}

export function describeTimeFields({ field, clock }: TimeFields, { fields, options }: RecordView): string {
  const isAbsolute = /^[\d.]{9,13}$|^\d{15,}$|:\d\d.*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)/i.test(fields.text(clock ?? field));
  return `${[field, clock].flatMap((name) => (name ? quoted(name) : [])).join(' + ')}${isAbsolute ? '' : ` (as ${options.timezone})`}`;
}

/** The pipeline's features under their own names, and the fields in `others` under their paths. */
export function valuesIn({ fields, options }: RecordView, others: readonly string[]): Attributes {
  const features = options.features.map(({ name, kind }) => ({ name, kind, field: fields.find(name) }));
  const isPlain = (field: string): boolean =>
    !features.some((feature) => feature.field === field) &&
    fields.text(field).length <= LIMITS.textLength &&
    !fields.text(field).startsWith('[');
  const all = [...others.filter(isPlain).map((field) => ({ name: field, kind: undefined, field })), ...features];
  const values = all.flatMap(({ name, kind, field }) =>
    field === undefined ? [] : [[name, featureValue(fields.text(field), kind)] as const],
  );
  // A compressed topic may hold a record that no batch of ours could.
  const size = values.reduce((sum, [name, value]) => sum + name.length + String(value).length, 0);
  if (size > LIMITS.recordBytes)
    throw new DecodeError('too_large', `Its values take ${size} characters; the limit is ${LIMITS.recordBytes}.`);
  return Object.fromEntries(values);
}

function featureValue(text: string, kind: string | undefined): string | number | null {
  if (text === '') return null;
  if (kind === 'category') return text;
  if (text === 'true' || text === 'false') return Number(text === 'true');
  // A double would round a long id, which may yet be declared a category.
  return /^\d{16,}$/.test(text) ? text : (numberIn(text) ?? text);
}
