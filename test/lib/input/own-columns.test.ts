import { describe, expect, it } from 'vitest';
import { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { categoryOf, hashedText } from '../../../lib/core/features/category.ts';
import { TRIP } from '../../../lib/core/features/features.ts';
import { isPersonal } from '../../../lib/core/features/personal-columns.ts';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { vehicleFit } from '../../../lib/input/columns/vehicle-column.ts';
import { RecordMapper } from '../../../lib/input/records/record-mapper.ts';
import { recordOptionsOf } from '../../../lib/input/records/record-options.ts';
import { createCodecs } from '../../../schemas/codecs.ts';
import { eventFromJson } from '../../../schemas/json/json-event.ts';
import { QuestionReader } from '../../../services/server/http/question.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { read } from './sample-files.ts';

const { write } = scratchFolder();
const TRIP_ROW = { started_at: '2024-05-01T08:30:00Z', start_station_id: 1, end_station_id: 2, duration_sec: 600 };
const fileOf = (more) =>
  write('trips.csv', [Object.keys, Object.values].map((part) => `${part({ ...TRIP_ROW, ...more })}\n`).join(''));
const mapped = (more, options = {}) =>
  new RecordMapper(recordOptionsOf(options)).map({ ...TRIP_ROW, ...more }, { reference: 'r' })[0];

it('a column called just rider is the kind of rider if its values say so', async () => {
  const riderOf = async (rider) => (await read([fileOf({ rider })])).rows[0].start.rider;
  expect([await riderOf('casual'), await riderOf('1'), await riderOf('ana')]).toEqual(['casual', null, null]);
});

describe('the kind of vehicle', () => {
  const fits = (name, sample = ['electric', 'classic']) => vehicleFit(null, { name, sample }) !== null;

  it('is known by its name in many languages', () => {
    const names =
      `rideable_type,Bike Type,Bike model,vehicle.type,vehicleClass,vehicle_type_id,propulsion_types,form_factor,
      is_electric,ebike,tipo_bicicleta,Type de vélo,Fahrradtyp,fietstype,자전거구분,vehicle`.split(/,\s*/);
    expect(names.filter((name) => !fits(name))).toEqual([]);
  });

  it('is not its id, its state or the kind of anything else', () => {
    const names = ['bike_id', 'Bike number', 'vehicle_state', 'vehicle_status', 'user_type', 'payment_type', 'type'];
    expect(names.filter((name) => fits(name))).toEqual([]);
    expect(fits('vehicle', ['B17', 'B18'])).toBe(false);
    expect(mapped({ vehicle: 'B17' }).events[0].vehicle).toBeNull();
    expect(mapped({ vehicle: 'E2' }, { columns: { vehicle: 'vehicle' } }).events[0].vehicle).toBe('E2');
  });

  it('is one feature from a file, a feed, the topic and a question, however it is spelled', async () => {
    const { events } = createCodecs();
    const json = { id: 'a', time: 5, from: 1, to: 2 };
    const asked = (fields) => new QuestionReader(DEFAULT_SETTINGS).read(fields, []).event;
    const file = await read(fileOf({ bike_id: 7, bike_type: 'electric_bike' }));
    expect(file.notes[0]).toContain('vehicle "bike_type"');
    const starts = [
      file.rows[0].start,
      events.decode(events.encode(file.rows[0].start)),
      (await read(fileOf({ model: 'Electric Bike' }), { columns: { vehicle: 'model' } })).rows[0].start,
      mapped({ vehicle: { id: 7, type: 'ELECTRIC-BIKE' } }).events[0],
      eventFromJson({ ...json, vehicle: 'electric_bike' }),
      asked({ from: '1', to: '2', vehicle: 'electric_bike' }),
      asked({ ...json, vehicle: 'electric bike' }),
    ];
    const featureOf = (start) => new Enricher(DEFAULT_SETTINGS).start(start).features[TRIP.vehicle];
    // FNV-1a of "electricbike", less its last bit.
    expect(new Set(starts.map(featureOf))).toEqual(new Set([2143480793]));
    const none = [
      (await read(fileOf({ bike_type: 'electric' }), { columns: { vehicle: '' } })).rows[0].start,
      (await read(fileOf({ bike_type: 'NA' }))).rows[0].start,
      eventFromJson({ ...json, vehicle: { id: 7 } }),
    ];
    expect(none.map(featureOf)).toEqual([Number.NaN, Number.NaN, Number.NaN]);
  });

  it("leaves its name in a question to a pipeline's own column", () => {
    const reader = new QuestionReader({ ...DEFAULT_SETTINGS, features: [{ name: 'vehicle', kind: 'category' }] });
    const asked = (more) => reader.read({ from: 1, to: 2, ...more }, []).event;
    const attributes = { vehicle: 'B17' };
    expect(asked(attributes)).toMatchObject({ vehicle: null, attributes });
    expect(asked({ vehicle: 'cargo', attributes })).toMatchObject({ vehicle: 'cargo', attributes });
  });
});

describe('a personal column', () => {
  it('is known by its name', () => {
    const personal =
      `Birth Year,member_birth_year,birthyear,Gender,Genero_Usuario,Edad_Usuario,rider_age,Geburtsjahr,kjønn,
      user_id,userId,user.id,Customer Number,riderid,id_usuario,driver_uuid,hack_license,email,Zip Code`.split(/,\s*/);
    const others = `bike_id,bike_age,age_of_vehicle,usertype,customer_type_id,member_casual,is_member,passenger_count,
      mileage,average_speed,VendorID,start_zip_code,station_name,temperature`.split(/,\s*/);
    expect([personal.filter((name) => !isPersonal(name)), others.filter(isPersonal)]).toEqual([[], []]);
  });

  it('has a hash that is the same category as its value', () => {
    // FNV-1a of "1985", less its last bit.
    expect([1985, '1985', ' 1985.0', 'hash1:0a23a9c8'].map(hashedText)).toEqual(new Array(4).fill('hash1:0a23a9c8'));
    expect([categoryOf('hash1:0a23a9c8'), hashedText(' '), hashedText(null)]).toEqual([0x0a23a9c8, null, null]);
  });

  const MORE = { bike_id: 7, rain: 0.5, fare_amount: 9, end_battery: 40, birth_year: 1985, gender: 2 };

  it('is unused until it is named, and the note says that it could be', async () => {
    const could =
      '--feature or --categorical could add "birth_year" (personal), "gender" (personal), "bike_id", "rain"';
    const { notes, rows } = await read(fileOf(MORE));
    const { understood, events } = mapped(MORE);
    expect([notes[0], understood].map((line) => line.split('; ').at(-1))).toEqual([could, could]);
    expect([rows[0].start.attributes, events[0].attributes]).toEqual([{}, {}]);
  });

  it('is a category once it is named, unless the pipeline already has it as a number', async () => {
    const options = { features: ['birth_year', 'rain'] };
    const { features, notes } = await read(fileOf(MORE), options);
    expect(features.map(({ kind }) => kind)).toEqual(['category', 'number']);
    expect(notes[0]).toContain('also "birth_year" (personal, stored as a hash), "rain"; --feature');
    const earlier = await read(fileOf(MORE), { ...options, fixedColumns: [{ name: 'birth_year', kind: 'number' }] });
    expect(earlier.rows[0].start.attributes).toEqual({ birth_year: 1985, rain: 0.5 });
    expect(earlier.notes[0]).toContain('"birth_year" (personal, set up as a number and so not hashed)');
  });
});
