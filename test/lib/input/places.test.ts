import { describe, expect, it } from 'vitest';
import { isNoStation } from '../../../lib/input/values/placeholders.ts';
import { routeEnds } from '../../../lib/input/values/route-ends.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { csv, query, read } from './sample-files.ts';

const { write } = scratchFolder();
const START = '2021-03-14 08:00';

describe('a word for no station', () => {
  const words = `Off station|off_station|OUT OF HUB|Outside of a station|No Station|Unknown Location|(unknown)|Station unknown
    Hors station|Station inconnue|Fuera de estación|Ubicación desconocida|Fora da estação|Fuori stazione|Keine Station
    Außerhalb einer Station|Unbekannter Ort|Onbekend|Okänd plats|Ukjent|Tuntematon|POZA STACJĄ|Nieznana lokalizacja|Dockless|#REF!`;
  const names =
    'Union Station|Tomb of the Unknown Soldier|North Dock|Station|No. 5 Station Road|Outer Hub|Poznań|Sinclair Place';
  const [placeholders, stations] = [words, names].map((list) => list.split(/\||\n +/));

  it('is an unknown place, in a record, a stream and a table alike, and a name that holds one is not', async () => {
    const all = [...placeholders, ...stations];
    expect(all.filter(isNoStation)).toEqual(placeholders);
    const file = write('words.csv', csv([['start', 'from', 'to'], ...all.map((word) => [START, word, 'Mill'])]));
    const expected = [...placeholders.map(() => null), ...stations];
    expect((await read(file)).trips.map(({ from }) => from)).toEqual(expected);
    expect((await query([file], '_origin')).rows.map(({ _origin }) => _origin)).toEqual(expected);
  });

  it('takes the id beside it along only if it says that there was no station', async () => {
    const text = `start,from_id,from_name,to_id,to_name\n${START},0,Off station,7,Unknown\n`;
    expect((await read(write('ids.csv', text))).trips).toMatchObject([{ from: null, to: '7' }]);
  });
});

it.each(['6.001', '6 001', '6,001E+03'])('the id 6001 may have been saved as the amount %s', async (id) => {
  const stations = [write('stations.csv', `id;lat;lon\n${id};48,5;2,25\n`)];
  const routes = [write('routes.csv', `from;to;metres\n${id};7;850,5\n`)];
  const file = write('amounts.csv', `start;from;to;minutes\n${START};${id};7;4,5\n`);
  expect(await read(file, { stations, routes })).toMatchObject({
    trips: [{ from: '6001' }],
    reference: { stations: [{ id: '6001' }], routes: [{ origin: '6001' }] },
  });
});

it('an id with a decimal point stays as it is', async () => {
  const { trips } = await read(write('points.csv', `start,from,to\n${START},6.001,5329.03\n`));
  expect(trips).toMatchObject([{ from: '6.001', to: '5329.03' }]);
});

describe('the ends of a route', () => {
  const points = [
    [2.25, 48.5],
    [2.26, 48.51],
    [2.275, 48.52],
  ];
  const ends = [
    { latitude: 48.5, longitude: 2.25 },
    { latitude: 48.52, longitude: 2.275 },
  ];
  const line = { type: 'LineString', coordinates: points };
  const features = points.map((coordinates, timestamp) => ({
    type: 'Feature',
    properties: { timestamp },
    geometry: { type: 'Point', coordinates },
  }));
  const trip = { trip_id: 'a', start_time: 1_615_708_800_000, end_time: 1_615_709_100_000 };
  const placesIn = async (document) => {
    const [{ start }] = (await read(write('trips.json', JSON.stringify(document)))).rows;
    return [start.origin, start.destination];
  };

  it.each([
    ['MDS 1, out of order', { type: 'FeatureCollection', features: features.toReversed() }],
    ['a GeoJSON line', line],
    ['a line in parts', { type: 'MultiLineString', coordinates: [points.slice(0, 2), points.slice(1)] }],
    ['GeoJSON as text', JSON.stringify({ type: 'Feature', geometry: line })],
    ['objects', points.map(([lng, lat]) => ({ lat, lng }))],
    ["Python's dictionaries", "[{'lat': 48.5, 'lon': 2.25, 'fix': None}, {'lat': 48.52, 'lon': 2.275, 'fix': True}]"],
    ['well-known text', 'SRID=4326;LINESTRING Z (2.25 48.5 31, 2.26 48.51 32, 2.275 48.52 30)'],
    ['bare pairs', '48.5,2.25;48.51,2.26;48.52,2.275'],
  ])('are found in %s', async (_, route) => {
    expect(routeEnds(route)).toEqual(ends);
    expect(await placesIn({ version: '1.2.0', data: { trips: [{ ...trip, route }] } })).toMatchObject(ends);
  });

  it('are found in MDS 2, and in trips that are GeoJSON features', async () => {
    const [start_location, end_location] = ends.map(({ latitude, longitude }) => ({ lat: latitude, lng: longitude }));
    expect(await placesIn({ trips: [{ ...trip, duration: 300, start_location, end_location }] })).toMatchObject(ends);
    expect(await placesIn({ features: [{ type: 'Feature', properties: trip, geometry: line }] })).toMatchObject(ends);
  });

  it('have the latitude first where the name says so, or the other order is impossible', async () => {
    expect(await placesIn([{ ...trip, latlngs: points.map((point) => point.toReversed()) }])).toMatchObject(ends);
    const [origin] = await placesIn([
      {
        ...trip,
        path: [
          [35.5, 139.5],
          [35.6, 139.6],
        ],
      },
    ]);
    expect(origin).toMatchObject({ latitude: 35.5, longitude: 139.5 });
  });

  it('are not looked for in other lists of numbers', async () => {
    const lists = {
      speeds: [1.5, 2.5, 3.5, 4.5],
      gears: [
        [1, 2],
        [3, 4],
      ],
      from: 7,
      to: 8,
    };
    expect(await placesIn([{ ...trip, ...lists }])).toMatchObject([{ latitude: null }, { latitude: null }]);
  });

  it('are lacking in an empty route, and are in the table too', async () => {
    const file = write('empty.csv', `start,path\n${START},"${JSON.stringify(points)}"\n${START},[]\n${START},\n`);
    expect(await read(file)).toMatchObject({ count: 1, rejected: { no_origin: 2 } });
    const { rows } = await query([file], '_destination_longitude AS east');
    expect(rows).toEqual([{ east: 2.275 }, { east: null }, { east: null }]);
  });
});
