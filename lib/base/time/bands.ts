export const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'] as const;

/** An index into WEEKDAYS, from days since 1970-01-01, which was a Thursday. */
export function weekdayOf(day: number): number {
  return (((day + 3) % 7) + 7) % 7;
}

export const HOUR_BANDS = ['1AM-5AM', '5AM-9AM', '9AM-12PM', '12PM-4PM', '4PM-6PM', '6PM-10PM', '10PM-1AM'] as const;

/** The band of each whole hour. Bands are closed on the right: 5:59 is hour 5, and so in 1AM-5AM. */
export const BAND_OF_HOUR: readonly number[] = [6, 6, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 5, 5, 6];

/** An index into HOUR_BANDS. */
export function hourBandOf(hour: number): number {
  return BAND_OF_HOUR[Math.floor(hour)];
}
