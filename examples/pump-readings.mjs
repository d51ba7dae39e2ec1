// Prints two weeks of invented readings from three pumps, as CSV, for docs/tutorial-sensor.md.
const START_MS = Date.UTC(2024, 2, 4);
const STEP_MS = 20 * 60_000;
const STEPS_A_DAY = 72;

// A seeded generator, so that every run prints the same rows.
let seed = 1;
function noise() {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed / 2_147_483_647 - 0.5;
}

// Each bearing also wanders on its own, which only the pump's last temperatures can tell.
const pumps = [
  { name: 'north', base: 38, wander: 0 },
  { name: 'south', base: 44, wander: 0 },
  { name: 'well', base: 51, wander: 0 },
];

console.log('time,pump,load,air,bearing');
for (let step = 0; step < 14 * STEPS_A_DAY; step++) {
  const time = new Date(START_MS + step * STEP_MS).toISOString().replace('.000', '');
  const daylight = -Math.cos((2 * Math.PI * step) / STEPS_A_DAY);
  const air = 12 + 5 * daylight + noise();
  for (const pump of pumps) {
    const load = 60 + 15 * daylight + 20 * noise();
    pump.wander = 0.98 * pump.wander + noise();
    const bearing = pump.base + 0.2 * load + 0.4 * air + pump.wander + 0.4 * noise();
    console.log([time, pump.name, load.toFixed(0), air.toFixed(1), bearing.toFixed(1)].join());
  }
}
