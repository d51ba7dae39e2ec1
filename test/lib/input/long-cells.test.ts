import { expect, test } from 'vitest';
import { createCodecs } from '../../../schemas/codecs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { CLEAN, csv, HEADER, read, STATIONS, tripRows } from './sample-files.ts';

const { write } = scratchFolder();
const HUGE = 'x'.repeat(600_000);

test.each([true, false])('sets aside a trip too long for Kafka, whether ids are wanted (%s) or not', async (ids) => {
  const rows = tripRows().map((cells, row) => [row === 3 ? HUGE : `ride${row}`, ...cells]);
  rows[4][6] = HUGE;
  const history = await read(write(`long-${ids}.csv`, csv([['ride_id', ...HEADER], ...rows])), { ids });
  expect(history).toMatchObject({ count: 3, rejected: { cell_too_long: 2 } });
});

test('sets aside a reading too long for Kafka', async () => {
  const file = write('readings.csv', `side,heat,power\neast,1,2\nwest,2,3\n${HUGE},3,4\n`);
  const history = await read(file, { target: 'power', features: ['side', 'heat'] });
  expect(history).toMatchObject({ count: 2, rejected: { cell_too_long: 1 } });
});

test('gives stations that an enricher takes, however long their names', async () => {
  const rows = Object.entries(STATIONS).map(([id, at]) => [id, at.name.padEnd(2000, 'x'), at.latitude, at.longitude]);
  const stations = [write('stations.csv', csv([['station_id', 'name', 'lat', 'lon'], ...rows]))];
  const { reference } = await read(write('trips.csv', CLEAN), { stations });
  const { encode, decode } = createCodecs().stations;
  expect(reference.stations.map((station) => decode(encode(station)).id)).toEqual(['9', '81', '7261']);
});
