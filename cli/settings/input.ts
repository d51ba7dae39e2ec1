import { DEFAULT_SETTINGS, type EnrichmentSettings } from '../../lib/core/settings/pipeline-settings.ts';
import {
  COLUMN_ROLES,
  type ColumnRole,
  DURATION_UNITS,
  type InputOptions,
  type ReferenceFiles,
} from '../../lib/input/input-options.ts';
import { DEFAULT_MAX_UNPACKED_GIGABYTES } from '../../lib/input/limits.ts';
import { choice, number, parsed, repeated, text, type Values } from './setting.ts';

// These have no default of their own: a flag that is left out must not contradict a pipeline's stored settings.
export const enrichmentSettings = {
  timezone: parsed('ZONE', 'of the calendar and of timestamps with no offset (default: UTC)', parseTimeZone),
  target: text('COLUMN', 'the input holds readings, not trips: predict this column from the others'),
};

const referenceSettings = {
  stations: repeated(text('FILE', 'a station table or GBFS feed; FILE@DATE holds from that day on')),
  routes: repeated(text('FILE', 'a table of route distances and times; FILE@DATE holds from that day on')),
  zones: text('FILE', 'zones, as a shapefile or GeoJSON'),
  zoneName: text('FIELD', 'the field that names a zone'),
  zoneId: text('FIELD', "the field that holds the trips' zone ids"),
  zoneFilter: text('FIELD=VALUE', 'keep only these zones'),
};

export const inputSettings = {
  ...enrichmentSettings,
  ...referenceSettings,
  feature: repeated(text('COLUMN,…', 'also learn from this column; for readings, only from those given')),
  categorical: repeated(text('COLUMN,…', 'learn from this column too, and take its numbers as names')),
  series: text('COLUMN', 'tells the machines of a stream of readings apart: each has its own last outcomes'),
  column: repeated(parsed('ROLE=NAME', 'say which column has a role, as in start=began', parseColumn)),
  dateOrder: choice(['dmy', 'mdy'], 'settles dates that the file leaves ambiguous'),
  durationUnit: choice(DURATION_UNITS, 'settles the unit of a duration column'),
  sheet: text('NAME', "a workbook's sheet, by name or number (default: the first table)"),
  encoding: text('NAME', 'the code page of text that is not Unicode (default: windows-1252)'),
  delimiter: parsed(
    'CHARACTER',
    'what stands between the cells of a text file (default: found from it)',
    parseDelimiter,
  ),
  missing: repeated(text('VALUE', 'stands for a missing value, as -999 may; "none" says that no number does')),
  rejects: text('FILE', 'keep the rows that are set aside, with their reasons, as CSV'),
  maxUnpacked: number('GB', `most that is unpacked or downloaded (default: ${DEFAULT_MAX_UNPACKED_GIGABYTES})`, {
    min: 0.001,
  }),
};

export function inputOptionsOf(values: Partial<Values<typeof inputSettings>>): InputOptions & ReferenceFiles {
  return {
    timezone: values.timezone ?? DEFAULT_SETTINGS.timezone,
    target: values.target ?? null,
    features: values.feature,
    categorical: values.categorical,
    series: values.series,
    columns: Object.fromEntries(values.column ?? []),
    dateOrder: values.dateOrder,
    durationUnit: values.durationUnit,
    sheet: values.sheet,
    encoding: values.encoding,
    delimiter: values.delimiter,
    missing: values.missing,
    rejectsFile: values.rejects,
    maxUnpackedBytes: values.maxUnpacked === undefined ? undefined : values.maxUnpacked * 1e9,
    stations: values.stations,
    routes: values.routes,
    zones: values.zones,
    zoneName: values.zoneName,
    zoneId: values.zoneId,
    zoneFilter: values.zoneFilter,
  };
}

/** Only what the user gave. Features are left out: their kinds are known once a file is read (`History.features`). */
export function givenEnrichment({ timezone, target }: Values<typeof enrichmentSettings>): Partial<EnrichmentSettings> {
  return { ...(timezone === undefined ? {} : { timezone }), ...(target === undefined ? {} : { target }) };
}

function parseTimeZone(name: string): string {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return name;
  } catch {
    throw new Error('the name of a time zone, such as America/Montreal');
  }
}

const DELIMITER_NAMES = new Map(
  Object.entries({ '\\t': '\t', tab: '\t', space: ' ', comma: ',', semicolon: ';', pipe: '|' }),
);

function parseDelimiter(written: string): string {
  const delimiter = DELIMITER_NAMES.get(written.toLowerCase()) ?? written;
  if (delimiter.length === 1 && !/["\r\n\0\p{L}\p{N}]/u.test(delimiter)) return delimiter;
  throw new Error('one character that is no letter, digit or quote, or the word tab');
}

const SPELLED_OUT: Readonly<Record<string, string>> = {
  lat: 'latitude',
  lon: 'longitude',
  lng: 'longitude',
  from: 'origin',
  to: 'destination',
};

function parseColumn(written: string): [ColumnRole, string] {
  const [, given = '', name] = /^([^=]*)=(.*)$/s.exec(written) ?? [];
  const words = given.trim().toLowerCase().split(/[-_]/);
  const spelled = words.map((word) => SPELLED_OUT[word] ?? word).join('-');
  const role = COLUMN_ROLES.find((candidate) => candidate === spelled);
  if (role === undefined) throw new Error(`ROLE=NAME, where ROLE is one of ${COLUMN_ROLES.join(', ')}`);
  return [role, name];
}
