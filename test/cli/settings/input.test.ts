import { expect, it } from 'vitest';
import { givenEnrichment, inputOptionsOf, inputSettings } from '../../../cli/settings/input.ts';
import { resolveSettings } from '../../../cli/settings/resolve-settings.ts';

const valuesOf = (flags) => resolveSettings(inputSettings, { flags, environment: {}, config: null });

it('reads in UTC by default, without claiming that the user chose it', () => {
  expect(inputOptionsOf(valuesOf({}))).toMatchObject({ timezone: 'UTC', target: null });
  expect(givenEnrichment(valuesOf({}))).toEqual({});
});

it('takes column roles in their short spellings too', () => {
  const { columns } = inputOptionsOf(valuesOf({ column: ['start=a=b', 'from_lat=y', 'rider='] }));
  expect(columns).toEqual({ start: 'a=b', 'origin-latitude': 'y', rider: '' });
});

it('refuses an unknown role or time zone as a wrong call', () => {
  expect(() => valuesOf({ column: ['begin=a'] })).toThrow('--column takes ROLE=NAME, where ROLE is one of start,');
  expect(() => valuesOf({ timezone: ['Montreal'] })).toThrow('--timezone takes the name of a time zone');
});

it('takes a delimiter as a character or by its name, and any number of missing values', () => {
  const delimiterOf = (written) => inputOptionsOf(valuesOf({ delimiter: [written] })).delimiter;
  expect([';', 'TAB', '\\t'].map(delimiterOf)).toEqual([';', '\t', '\t']);
  expect(() => delimiterOf(';;')).toThrow('--delimiter takes one character');
  expect(inputOptionsOf(valuesOf({ missing: ['-200', 'ERR'] })).missing).toEqual(['-200', 'ERR']);
});
