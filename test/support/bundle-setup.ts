// Vitest's global setup for the unit tests. They run the source, apart from the dashboard's page, which is bundled.
export default async function setup() {
  await import('../../scripts/bundle-dashboard.mjs');
}
