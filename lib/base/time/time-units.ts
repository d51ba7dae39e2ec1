export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
/** Spreadsheets count days from the last days of 1899. */
export const SERIAL_DAY_OF_1970 = 25_569;
