import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { TimeZone } from '../../lib/base/time/time-zone.ts';
import { createCodecs } from '../../schemas/codecs.ts';
import { packageFile } from '../../schemas/package-file.ts';

const codecs = createCodecs();
const read = (json, zone = undefined) => codecs.events.decode(Buffer.from(JSON.stringify(json)), zone);
const HALF_PAST_EIGHT = 1714552200_000;
const head = { id: 'a', time: HALF_PAST_EIGHT };
const nowhere = { station: null, zone: null, latitude: null, longitude: null };

describe('events as plain JSON', () => {
  it('takes a start with only ids and a time', () => {
    expect(read({ id: 17, time: '2024-05-01T08:30:00Z', origin: '6001', destination: 6002 })).toEqual({
      type: 'TripStarted',
      id: '17',
      time: HALF_PAST_EIGHT,
      sequence: null,
      origin: { ...nowhere, station: '6001' },
      destination: { ...nowhere, station: '6002' },
      rider: null,
      vehicle: null,
      attributes: {},
    });
  });

  it('takes places as objects, numbers in quotes, and booleans as 0 and 1', () => {
    const event = read({ ...head, from: { lat: '45.5', lng: -73.6 }, to: { zone: 4 }, attributes: { wet: true } });
    expect(event).toMatchObject({
      origin: { ...nowhere, latitude: 45.5, longitude: -73.6 },
      destination: { ...nowhere, zone: '4' },
      attributes: { wet: 1 },
    });
  });

  it.each([
    [{}, 'TripEnded'],
    [{ duration: 61.5, fare: 3 }, 'TripEnded'],
    [{ destination: '7' }, 'TripEnded'],
    [{ type: 'trip_ended', origin: '1' }, 'TripEnded'],
    [{ type: 'electric', origin: '1', destination: '2' }, 'TripStarted'],
    [{ type: { kind: 3 }, origin: '1', destination: '2' }, 'TripStarted'],
    [{ type: 'electric', destination: '2', battery: 80 }, 'TripEnded'],
    [{ type: 'thermal', values: { heat: 1 } }, 'Reading'],
    [{ battery: 80, started_at: 5, rider: 'member' }, 'TripEnded'],
    [{ values: { heat: 1 } }, 'Reading'],
    [{ value: 0 }, 'ReadingOutcome'],
  ])('tells %j to be a %s', (fields, type) => {
    expect(read({ ...head, ...fields }).type).toBe(type);
  });

  it.each([
    1714552200,
    1714552200_000,
    1714552200_000000,
    1714552200e9,
    '1714552200',
    '2024-05-01 08:30',
    '2024-05-01T04:30:00-04:00',
    '2024-05-01T14:00:00.000000+0530',
    '2024-05-01 08:30:00 UTC',
  ])('reads the time %j', (time) => {
    expect(read({ id: 'a', time }).time).toBe(HALF_PAST_EIGHT);
  });

  it.each([
    ['2024-05-01T04:30:00.25', '2024-05-01T08:30:00.250Z'],
    ['2024-11-03T01:30:00', '2024-11-03T05:30:00.000Z'],
    ['2024-11-03T02:30:00', '2024-11-03T07:30:00.000Z'],
    ['2024-03-10T02:30:00', '2024-03-10T07:30:00.000Z'],
    ['2024-03-10T03:30:00', '2024-03-10T07:30:00.000Z'],
  ])("reads %s in the pipeline's zone as %s", (time, utc) => {
    expect(new Date(read({ id: 'a', time }, new TimeZone('America/Montreal')).time).toISOString()).toBe(utc);
  });

  it('passes over a byte-order mark and line ends, and never takes a sequence from JSON', () => {
    const bytes = Buffer.from(`\ufeff {"id":"a","time":1714552200,"sequence":4}\r\n`);
    expect(codecs.events.decode(bytes)).toMatchObject({ id: 'a', sequence: null });
  });

  it.each([
    [{ id: null }, '"id" is missing.'],
    [{ id: 2 ** 60 }, '"id" must be in quotes'],
    [{ time: undefined }, '"time" is missing.'],
    [{ time: '2024-02-30T10:00' }, '"time" must be an ISO 8601 time or an epoch number, but is "2024-02-30T10:00".'],
    [{ time: '05/01/2024' }, '"time" must be an ISO 8601 time'],
    [{ time: '20240501' }, '"time" must be an ISO 8601 time'],
    [{ time: 1e30 }, 'outside the years 1 to 9999'],
    [{ type: 'TripFinished', origin: '1' }, 'A finished trip needs two of'],
    [{ origin: [45, -73], destination: 1 }, '"origin" must be a station id, or an object'],
    [{ origin: { latitude: 45 }, destination: 1 }, '"origin.longitude" is missing.'],
    [{ origin: { name: 'Mill Lane' }, destination: 1 }, '"origin" needs "station", "zone", or'],
    [{ orign: '1', destination: '2' }, '"type" is missing, and "orign" does not tell it.'],
    [{ start_station: '1', battery: 80 }, '"type" is missing, and "start_station" does not tell it.'],
    [{ type: 'TripCancelled', origin: '1', destination: '2' }, '"type" must be one of'],
    [{ type: 'ping' }, '"type" must be one of'],
    [{ type: 'Watermark' }, '"type" must be one of TripStarted, TripEnded, TripFinished, Reading, ReadingOutcome'],
    [{ durationSeconds: 'long' }, '"durationSeconds" must be a number, but is "long".'],
    [{ values: { heat: [1] } }, '"values.heat" must be a number, a text or null, but is a list.'],
    [{ value: null }, '"value" is missing.'],
  ])('refuses %j, naming the field', (fields, message) => {
    expect(() => read({ ...head, ...fields })).toThrow(message);
  });

  it('takes stations and routes as JSON too', () => {
    const station = codecs.stations.decode(Buffer.from('{"id":12,"lat":45.5,"lon":-73.6,"validFrom":"1970-01-02"}'));
    expect(station).toEqual({
      id: '12',
      name: '',
      latitude: 45.5,
      longitude: -73.6,
      validFrom: 86_400_000,
      observed: false,
    });
    const route = codecs.routes.decode(Buffer.from('{"origin":1,"destination":2,"meters":900}'));
    expect(route).toEqual({ origin: '1', destination: '2', metres: 900, seconds: null, validFrom: 0 });
    expect(() => codecs.routes.decode(Buffer.from('{"from":1,"to":2,"metres":-1}'))).toThrow('"metres" is negative');
  });
});

it("reads the manual's examples as the kinds that it describes", () => {
  const [, lines] = /```jsonl\n(.*?)\n```/s.exec(readFileSync(packageFile('docs/topics.md'), 'utf8'));
  const types = lines.split('\n').map((line) => codecs.events.decode(Buffer.from(line)).type);
  expect(types).toEqual([
    'TripStarted',
    'TripEnded',
    'TripStarted',
    'TripEnded',
    'TripFinished',
    'Reading',
    'ReadingOutcome',
  ]);
});
