/** The .avsc files of the topics that other programs write or read. */
export const TOPIC_SCHEMAS = {
  trips: ['trip-started', 'trip-ended', 'trip-finished', 'watermark'],
  readings: ['reading', 'reading-outcome', 'watermark'],
  stations: ['station'],
  routes: ['route'],
  predictions: ['prediction'],
  outcomes: ['scored-outcome'],
  rejects: ['reject'],
} as const;

export type PublicTopic = keyof typeof TOPIC_SCHEMAS;
