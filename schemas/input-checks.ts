// What Avro's types and JSON's both let through, and the pipeline cannot take.
import { DecodeError } from './codec.ts';
import type { Attributes, PipelineEvent, Place, TripFinished, TripStarted } from './events.ts';
import { LIMITS } from './limits.ts';
import type { Route, Station } from './reference.ts';

/** Throws a DecodeError, or returns the event with any NaN among its attributes or values made null. */
export function checkedEvent(event: PipelineEvent): PipelineEvent {
  // A backtest takes a file's texts as they are, so its replay must too.
  if (event.sequence === null) checkTexts(event);
  checkTime('time', event.time);
  switch (event.type) {
    case 'TripStarted':
      checkStart(event);
      break;
    case 'TripFinished':
      checkStart(event);
      checkFinite('durationSeconds', event.durationSeconds);
      checkTime('endTime', event.endTime);
      break;
    case 'TripEnded':
      checkFinite('durationSeconds', event.durationSeconds);
      if (event.destination !== null) checkCoordinates('destination', event.destination);
      break;
    case 'Reading':
      settleValues('values', event.values);
      break;
    case 'ReadingOutcome':
      checkFinite('value', event.value);
      break;
    default:
      event satisfies never;
  }
  return event;
}

export function checkedStation(station: Station): Station {
  checkId('id', station.id);
  checkText('name', station.name);
  checkFinite('latitude', station.latitude);
  checkFinite('longitude', station.longitude);
  checkTime('validFrom', station.validFrom);
  return station;
}

export function checkedRoute(route: Route): Route {
  checkId('origin', route.origin);
  checkId('destination', route.destination);
  for (const name of ['metres', 'seconds'] as const) {
    checkFinite(name, route[name]);
    if ((route[name] ?? 0) < 0) throw new DecodeError('invalid_field', `"${name}" is negative: ${route[name]}.`);
  }
  checkTime('validFrom', route.validFrom);
  return route;
}

function checkStart({ origin, destination, attributes }: TripStarted | TripFinished): void {
  checkCoordinates('origin', origin);
  checkCoordinates('destination', destination);
  settleValues('attributes', attributes);
}

function checkTexts(event: PipelineEvent): void {
  checkId('id', event.id);
  for (const [name, field] of Object.entries(event)) {
    for (const value of typeof field === 'object' && field !== null ? Object.values(field) : [field]) {
      if (typeof value === 'string') checkText(name, value);
    }
  }
}

function checkCoordinates(name: string, place: Place): void {
  checkFinite(name, place.latitude, '.latitude');
  checkFinite(name, place.longitude, '.longitude');
}

function settleValues(name: string, values: Attributes): void {
  let count = 0;
  for (const key in values) {
    if (++count > LIMITS.values) throw new DecodeError('too_large', `"${name}" has over ${LIMITS.values} entries.`);
    const value = values[key];
    if (Number.isNaN(value)) (values as Record<string, null>)[key] = null;
    else if (typeof value === 'number' && !Number.isFinite(value)) {
      throw new DecodeError('not_finite', `${JSON.stringify(`${name}.${key.slice(0, 64)}`)} is ${value}.`);
    }
  }
}

function checkId(name: string, id: string): void {
  if (id === '') throw new DecodeError('invalid_field', `"${name}" is empty.`);
  checkText(name, id);
}

function checkText(name: string, text: string): void {
  if (text.length > LIMITS.textLength) {
    throw new DecodeError('too_large', `"${name}" holds ${text.length} characters; the limit is ${LIMITS.textLength}.`);
  }
}

function checkFinite(name: string, value: number | null, suffix = ''): void {
  if (value !== null && !Number.isFinite(value)) throw new DecodeError('not_finite', `"${name}${suffix}" is ${value}.`);
}

function checkTime(name: string, time: number): void {
  if (time < LIMITS.earliestTime || time > LIMITS.latestTime) {
    throw new DecodeError('invalid_field', `"${name}" is ${time} ms since 1970, outside the years 1 to 9999.`);
  }
}
