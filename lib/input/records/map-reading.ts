import type { PipelineEvent } from '../../../schemas/events.ts';
import { listed, quoted } from '../wording.ts';
import { numberIn, timeIn } from './record-values.ts';
import { CLOUD_TIME, describeTimeFields, type RecordView, type Taken, valuesIn } from './record-view.ts';

/** A record may hold a reading, its outcome, or both. Apart, they need an id in common. */
export function mapReading(view: RecordView, targetPath: string): Taken {
  const { fields, layout, context, clock } = view;
  const from = layout.start ?? layout.time ?? (fields.text(CLOUD_TIME.field) ? CLOUD_TIME : null);
  const time =
    from === null
      ? (context.timestamp ?? fields.lack('the time', 'time'))
      : (timeIn(fields, from, clock) ?? fields.refuse(from.field, 'a time'));
  // A machine's id is no reading's, whatever its field is called.
  const isSeries = view.options.features.some(({ name, series }) => series && fields.find(name) === layout.id);
  const idField = isSeries ? null : layout.id;
  const rest = fields.names.filter((name) => name !== idField && !layout.times.includes(name));
  const target = fields.find(targetPath) ?? (rest.join() === 'value' ? 'value' : undefined);
  const written = fields.text(target);
  const value =
    target === undefined || written === '' ? null : (numberIn(written) ?? fields.refuse(target, 'a number'));
  const values = valuesIn(
    view,
    rest.filter((name) => name !== target),
  );
  const isReading = Object.values(values).some((each) => each !== null);
  if (!isReading && value === null) fields.refuse(target ?? targetPath, 'a number', 'So is every other value.');

  const ownId = fields.text(idField);
  if (ownId === '' && !isReading) {
    if (idField !== null) fields.refuse(idField, 'an id');
    fields.lack('the id that ties an outcome to its reading', 'id');
  }
  const head = { id: ownId || context.reference, time, sequence: null };
  const events: PipelineEvent[] = [];
  if (isReading) events.push({ type: 'Reading', ...head, values });
  if (value !== null) events.push({ type: 'ReadingOutcome', ...head, value });
  const outcome = value === null ? `no ${quoted(targetPath)}` : `outcome ${quoted(target ?? '')}`;
  const said = [
    ownId !== '' && `id ${quoted(idField ?? '')}`,
    from === null ? "the time of Kafka's record" : `time ${describeTimeFields(from, view)}`,
    isReading && `values ${listed(Object.keys(values).map(quoted), 12)}`,
    outcome,
  ];
  return { events, understood: `${isReading ? 'readings' : 'outcomes'}: ${said.filter(Boolean).join('; ')}` };
}
