import { expect, test } from 'vitest';
import { TimeZone } from '../../../../lib/base/time/time-zone.ts';

test.each([
  ['2021-07-01T12:00', 'earlier', '2021-07-01T16:00'],
  ['2021-11-07T01:30', 'earlier', '2021-11-07T05:30'],
  ['2021-11-07T01:30', 'later', '2021-11-07T06:30'],
  ['2021-03-14T02:30', 'earlier', '2021-03-14T07:30'],
])("%s on Montreal's clocks, in the %s pass, is %s UTC", (clock, pass, instant) => {
  expect(new TimeZone('America/Montreal').instantOf(Date.parse(`${clock}Z`), pass)).toBe(Date.parse(`${instant}Z`));
});
