import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { CLEAN, csv, endOf, iso, read, STATIONS, TRIPS, written } from './sample-files.ts';

const { write } = scratchFolder();

/** The cells of a trip by their meaning. `-` is a column that must not be taken for anything. */
function cellsOf(trip, row) {
  const side = (prefix, id, time) => {
    const { name, latitude, longitude } = STATIONS[id];
    const cells = { id, name, lat: latitude, lon: longitude, point: `POINT (${longitude} ${latitude})`, zone: id };
    const times = { time: iso(time), date: written(time, 'DD/MM/YYYY'), clock: written(time, 'H:mm:ss') };
    return Object.entries({ ...cells, ...times }).map(([key, value]) => [prefix + key, value]);
  };
  return {
    ...Object.fromEntries([...side('<', trip.from, trip.time), ...side('>', trip.to, endOf(trip))]),
    seconds: trip.seconds,
    minutes: Math.round(trip.seconds / 60),
    ms: trip.seconds * 1000,
    rider: trip.rider,
    flag: Number(trip.rider === 'member'),
    trip: `t${row}`,
    early: iso(trip.time - 300_000),
    '-': 31_000 + row,
  };
}

// Column names in the style of each kind of operator, each followed by what it holds.
const LAYOUTS = {
  'run-together abbreviations':
    'id=trip,starttm=<time,stscode=<id,endtm=>time,endscode=>id,duration=seconds,ismember=flag',
  'Washington style':
    'Duration=seconds,Start date=<time,End date=>time,Start station number=<id,Start station=<name,End station number=>id,End station=>name,Bike number=-,Member type=rider',
  'Boston style':
    'tripduration=seconds,starttime=<time,stoptime=>time,start station id=<id,start station latitude=<lat,start station longitude=<lon,end station id=>id,end station latitude=>lat,end station longitude=>lon,bikeid=-,usertype=rider,birth year=-,gender=-',
  'numbered sections':
    '01 - Rental Details Rental ID=trip,01 - Rental Details Local Start Time=<time,01 - Rental Details Local End Time=>time,01 - Rental Details Bike ID=-,01 - Rental Details Duration In Seconds Uncapped=seconds,03 - Rental Start Station ID=<id,02 - Rental End Station ID=>id,User Type=rider,Member Gender=-,05 - Member Details Member Birthday Year=-',
  'London style':
    'Rental Id=trip,Duration=seconds,Bike Id=-,End Date=>time,EndStation Id=>id,EndStation Name=>name,Start Date=<time,StartStation Id=<id,StartStation Name=<name',
  'newer London style':
    'Number=trip,Start date=<time,Start station number=<id,End date=>time,End station number=>id,Bike model=-,Total duration (ms)=ms',
  'Los Angeles style':
    'trip_id=trip,duration=minutes,start_time=<time,end_time=>time,start_station=<id,start_lat=<lat,start_lon=<lon,end_station=>id,end_lat=>lat,end_lon=>lon,bike_id=-,plan_duration=-,trip_route_category=-,passholder_type=rider,bike_type=-',
  'Mexico City style':
    'Genero_Usuario=-,Edad_Usuario=-,Bici=-,Ciclo_Estacion_Retiro=<id,Fecha_Retiro=<date,Hora_Retiro=<clock,Ciclo_EstacionArribo=>id,Fecha Arribo=>date,Hora_Arribo=>clock',
  kiosks:
    'TripId=trip,UserId=-,MembershipType=rider,CheckoutKioskName=<name,ReturnKioskName=>name,DurationMins=minutes,CheckoutDateLocal=<date,ReturnDateLocal=>date,CheckoutTimeLocal=<clock,ReturnTimeLocal=>clock',
  'one date and two clocks': 'date=<date,start time=<clock,end time=>clock,origin=<id,destination=>id',
  French:
    "Date de départ=<time,Station de départ=<id,Date d'arrivée=>time,Station d'arrivée=>id,Durée (s)=seconds,Type d'usager=rider",
  Spanish:
    'id_recorrido=trip,duracion_recorrido=seconds,fecha_origen_recorrido=<time,id_estacion_origen=<id,direccion_estacion_origen=-,long_estacion_origen=<lon,lat_estacion_origen=<lat,fecha_destino_recorrido=>time,id_estacion_destino=>id,long_estacion_destino=>lon,lat_estacion_destino=>lat,id_usuario=-',
  German:
    'Fahrt-Nr=trip,Startzeitpunkt=<time,Endzeitpunkt=>time,Ausleihstation=<id,Rückgabestation=>id,Fahrtdauer=seconds,Kundentyp=rider',
  Swedish: 'Starttid=<time,Sluttid=>time,Startstation=<id,Slutstation=>id,Varaktighet=seconds',
  Finnish: 'Lähtöaika=<time,Paluuaika=>time,Lähtöaseman tunnus=<id,Paluuaseman tunnus=>id,Kesto=seconds',
  'Chicago taxi style':
    'Trip ID=trip,Taxi ID=-,Trip Start Timestamp=<time,Trip End Timestamp=>time,Trip Seconds=seconds,Trip Miles=-,Pickup Community Area=<zone,Dropoff Community Area=>zone,Tolls=-,Trip Total=-,Pickup Centroid Latitude=<lat,Pickup Centroid Longitude=<lon,Dropoff Centroid Latitude=>lat,Dropoff Centroid Longitude=>lon',
  'for-hire vehicles':
    'originating_base_num=-,request_datetime=early,on_scene_datetime=early,pickup_datetime=<time,dropOff_datetime=>time,PUlocationID=<zone,DOLocationID=>zone,trip_miles=-,trip_time=seconds,driver_pay=-',
  scooters:
    'device_id=-,vendor_id=-,tripStartTime=<time,tripEndTime=>time,startLocation=<point,endLocation=>point,trip_distance=-',
};

describe('columns are recognised by their meaning', () => {
  it.each(Object.entries(LAYOUTS))('%s', async (_, layout) => {
    const columns = layout.split(',').map((column) => column.split('='));
    const has = (...meanings) => columns.some(([, meaning]) => meanings.includes(meaning));
    const cells = TRIPS.map(cellsOf);
    const text = csv([
      columns.map(([name]) => name),
      ...cells.map((row) => columns.map(([, meaning]) => row[meaning])),
    ]);
    const place = (row, side) => ({
      station: has('<id') ? row[`${side}id`] : has('<name') ? row[`${side}name`] : null,
      zone: has('<zone') ? row[`${side}zone`] : null,
      latitude: has('<lat', '<point') ? row[`${side}lat`] : null,
      longitude: has('<lat', '<point') ? row[`${side}lon`] : null,
    });
    const expected = cells.map((row, index) => ({
      actual: row.seconds,
      start: {
        id: has('trip') ? row.trip : expect.stringMatching(/^[0-9a-f]{12}-\d$/),
        time: TRIPS[index].time,
        origin: place(row, '<'),
        destination: place(row, '>'),
        rider: has('rider', 'flag') ? row.rider : null,
      },
    }));
    expect((await read(write('trips.csv', text))).rows).toMatchObject(expected);
  });
});

describe('where recognition fails', () => {
  const strange = () =>
    write(
      'strange.csv',
      CLEAN.replace('start_time', 'wann').replace('end_time', 'dann').replace('end_station_id', 'wohin'),
    );

  it('the error names the missing role, its flag and the columns', async () => {
    await expect(read(strange())).rejects.toThrow(/strange.csv.*--column destination=NAME.*"wohin"/);
  });

  it('--column settles it', async () => {
    expect((await read(strange(), { columns: { start: 'WANN', destination: 'wohin' } })).trips).toEqual(TRIPS);
  });

  it('a mistyped --column is refused with the nearest name', async () => {
    await expect(read(strange(), { columns: { destination: 'wohn' } })).rejects.toThrow('Did you mean "wohin"?');
  });
});

it('takes an unrecognised column as a feature only when asked', async () => {
  const file = write(
    'weather.csv',
    'start,duration_s,from,to,Rain mm,bike\n2021-03-05 10:00,300,1,2,0.5,electric\n2021-03-05 11:00,400,1,2,NA,\n',
  );
  expect((await read(file)).rows[0].start.attributes).toEqual({});
  const { rows, features } = await read(file, { features: ['bike', 'rain_mm'] });
  expect(features).toEqual([
    { name: 'bike', kind: 'category' },
    { name: 'rain_mm', kind: 'number' },
  ]);
  expect(rows.map(({ start }) => start.attributes)).toEqual([
    { bike: 'electric', rain_mm: 0.5 },
    { bike: null, rain_mm: null },
  ]);
});
