import { expect, test } from 'vitest';
import { riderKindOf } from '../../../../lib/core/enrichment/rider-kind.ts';
import { RIDER_KINDS } from '../../../../lib/core/features/features.ts';

test.each([
  [
    'casual',
    'Day Pass|day_pass|DayPass|Daily|3-Day Pass|7-Day Membership|24h|72 Hour|Weekender|Weekly|Tageskarte|Pase diario',
  ],
  [
    'member',
    'Annual Member|Monthly Pass|30-Day Membership|365 day member|Annual (24 hour access)|Weekday Member|Ｍｅｍｂｅｒ',
  ],
  ['other', 'Maintenance|Holiday crew|Media'],
])('passes are told apart by their length: %s', (kind, words) => {
  expect(words.split('|').filter((word) => RIDER_KINDS[riderKindOf(word)] !== kind)).toEqual([]);
});
