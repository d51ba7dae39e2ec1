import { splitNames } from '../../lib/base/text/split-names.ts';
import type { FeedOptions } from '../../lib/input/records/record-options.ts';
import { parseCondition } from '../../lib/input/rows/conditions.ts';
import type { FeedShare } from '../../services/ingest/feed-share.ts';
import { inputOptionsOf, inputSettings } from './input.ts';
import { parsed, repeated, type Setting, text, toggle, type Values } from './setting.ts';

/** The flag may be repeated, and takes commas. */
function listed(placeholder: string, about: string, check = (_name: string): void => {}) {
  const parse = (texts: readonly string[]): readonly string[] => splitNames(texts).map((name) => check(name) ?? name);
  return { ...repeated(text(placeholder, about)), parse } satisfies Setting<readonly string[]>;
}

export const feedTopicSetting = (about: string) =>
  listed('TOPIC', about, (topic) => {
    if (!/^[\w.-]{1,249}$/.test(topic))
      throw new Error("a topic's name: letters, digits, dots, dashes and underscores");
  });

export const sourceSettings = {
  topic: feedTopicSetting('a topic of your own to feed the pipeline from; it is only read'),
  fromBeginning: toggle('on the first start, also read the records that the topic already holds'),
  share: parsed('K/N', "split the topic's trips by id among N pipelines, and take the Kth share", parseShare),
};

function parseShare(written: string): FeedShare {
  const [number, of] = /^(\d{1,4})\/(\d{1,4})$/.exec(written)?.slice(1).map(Number) ?? [0, 0];
  if (number < 1 || number > of) throw new Error('K/N with K from 1 to N, such as 1/2 and 2/2');
  return { number, of };
}

/** For a topic's records, and for a dump of them. */
export const eventSettings = {
  startEvent: listed('VALUE', 'in a feed of separate events, the event that starts a trip'),
  endEvent: listed('VALUE', 'the event that ends a trip; other events are counted and passed over'),
  where: repeated(text('CONDITION', 'take only such records or rows: PATH=VALUE, PATH!=VALUE or, for files, SQL')),
};

const { timezone, target, feature, categorical, series, column, dateOrder, durationUnit, missing } = inputSettings;

/** The settings of files that hold for records too. */
export const recordSettings = {
  ...{ timezone, target, feature, categorical, series, dateOrder, durationUnit },
  column: { ...column, placeholder: 'ROLE=PATH', about: 'say which field has a role, as in origin=dock.station' },
  missing: { ...missing, about: 'this stands for a missing value, beside the usual words' },
  ...eventSettings,
};

export function eventOptionsOf({ startEvent, endEvent, where }: Values<typeof eventSettings>) {
  return { startEvents: startEvent, endEvents: endEvent, where };
}

export function feedOptionsOf(values: Values<typeof recordSettings>): FeedOptions {
  // A wrong call is refused before Kafka is asked for anything.
  values.where.forEach(parseCondition);
  return { ...inputOptionsOf(values), timezone: values.timezone, ...eventOptionsOf(values) };
}
