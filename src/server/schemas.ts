import type { DronePhase, OrderResult, Outcome, Proposal, StationEvent } from '../dispatch/types.js';
import type { GeoPoint, LatLon, Stretch } from '../site/types.js';
import type { Exposure, LowRtl, Margins, Profiles, SideView, Plan, Station } from '../planning/types.js';
import type { RtkLinkStatus, RtkStatus } from '../rtk/types.js';
import type { DroneView, Snapshot, Stage, WindView } from '../station/types.js';
import type { ErrorBody } from './types.js';

export type Schema = Record<string, unknown>;

export const number = { type: 'number' };
export const string = { type: 'string' };
export const boolean = { type: 'boolean' };
export const bytes = { type: 'string', format: 'binary' };
export const sysid = { type: 'integer', minimum: 1, maximum: 255, description: "A drone's MAVLink system id." };
export const oneOf = (...names: string[]): Schema => ({ type: 'string', enum: names });
export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const orNull = (schema: Schema): Schema => ({ anyOf: [schema, { type: 'null' }] });
export const ref = (name: string): Schema => ({ $ref: `${name}#` });

/** What a client sends. A misspelt `sysid` must not turn an order for one drone into an order for all. */
export function input(properties: Record<string, Schema>, required: string[] = []): Schema {
  return { type: 'object', properties, required, additionalProperties: false };
}

/** What the daemon sends. The compiler holds its fields to those of the type. */
export function output<T>(properties: Record<keyof T, Schema>, optional: (keyof T)[] = []): Schema {
  const required = Object.keys(properties).filter((key) => !optional.includes(key as keyof T));
  return { type: 'object', properties, required };
}

const allOf = <Name extends string>(names: Record<Name, true>) => oneOf(...Object.keys(names));
const geoPoint = { lat: number, lon: number, altitudeM: number };
const end = oneOf('home', 'elsewhere', 'crashed', 'unknown');
const stretches = listOf(ref('Stretch'));

/** The named shapes of the OpenAPI document. */
export const SHARED_SCHEMAS: Record<string, Schema> = {
  Error: output<ErrorBody>({ error: output({ code: string, message: string }), results: listOf(ref('OrderResult')) }, [
    'results',
  ]),
  OrderResult: output<OrderResult>({ sysid, outcome: oneOf('done', 'not-heard', 'left-to-pilot'), message: string }),
  LatLon: output<LatLon>({ lat: number, lon: number }),
  GeoPoint: output<GeoPoint>(geoPoint),
  Stretch: output<Stretch>({ fromM: number, toM: number }),
  Wind: output<WindView>(
    {
      fromDeg: { ...number, description: 'Where it blows from, clockwise from true north.' },
      speedMps: number,
      gustMps: number,
      source: oneOf('expected', 'estimated'),
    },
    ['gustMps'],
  ),
  Station: output<Station>(
    {
      ...geoPoint,
      sysid,
      radiusM: number,
      alongM: number,
      offsetM: number,
      covers: ref('Stretch'),
      energyWh: number,
      routedEnergyWh: number,
      aboveGroundM: number,
      groundElevationM: number,
    },
    ['aboveGroundM', 'groundElevationM'],
  ),
  SideView: output<SideView>({ ground: listOf(listOf(number)), path: listOf(listOf(number)) }),
  Plan: output<Plan>(
    {
      format: oneOf('hoverline-plan'),
      version: { type: 'integer' },
      id: string,
      line: listOf(ref('LatLon')),
      lengthM: number,
      rules: { type: 'object', additionalProperties: number },
      site: { type: 'object', additionalProperties: true },
      stations: listOf(ref('Station')),
      sorties: listOf(output({ sysid, outbound: listOf(ref('GeoPoint')), homebound: listOf(listOf(ref('GeoPoint'))) })),
      spares: listOf(output({ sysid, name: string })),
      dark: stretches,
      solver: output<Plan['solver']>({
        objective: oneOf('energy', 'endurance'),
        algorithm: string,
        seed: number,
        value: number,
        bound: number,
        gap: number,
        optimal: boolean,
      }),
      maxEnergyWh: number,
      maxRoutedEnergyWh: number,
      endurance: output<Plan['endurance']>({ coveredS: number, limitedBySysid: sysid }),
      exposures: listOf(
        output<Exposure>({ sysids: listOf(sysid), kind: oneOf('hovering', 'both-returning'), timeToGiveWayS: number }),
      ),
      rtlCrossings: listOf(output({ sysid, zone: string })),
      lowRtls: listOf(output<LowRtl>({ sysid, place: ref('LatLon'), heightM: number, clearsAtM: number })),
      margins: output<Margins>({ clearanceM: number, overlapM: number, padSpacingM: number, extraArrivalM: number }),
      profiles: output<Profiles>({
        line: ref('SideView'),
        routes: listOf(output({ sysid, outbound: ref('SideView'), homebound: ref('SideView') })),
      }),
      notes: listOf(string),
    },
    ['site', 'exposures', 'rtlCrossings', 'lowRtls', 'margins', 'profiles'],
  ),
  Event: output<StationEvent>(
    {
      atMs: number,
      type: string,
      level: oneOf('info', 'warning', 'alert'),
      message: string,
      sysid,
      data: { type: 'object' },
    },
    ['sysid', 'data'],
  ),
  Drone: output<DroneView>(
    {
      sysid,
      name: string,
      listed: boolean,
      heard: boolean,
      ready: boolean,
      reasons: listOf(string),
      warnings: listOf(string),
      phase: allOf<DronePhase>({
        idle: true,
        uploading: true,
        queued: true,
        launching: true,
        outbound: true,
        'on-station': true,
        retasking: true,
        homebound: true,
        landed: true,
        'taken-over': true,
        'dropped-out': true,
      }),
      state: { ...string, description: 'Finer than `phase`. More states may be added.' },
      faults: listOf(output<DroneView['faults'][number]>({ code: string, message: string })),
      ifUnheard: string,
      end: orNull(end),
      paused: boolean,
      waitsFor: listOf(sysid),
      mode: orNull(string),
      armed: orNull(boolean),
      position: orNull(ref('GeoPoint')),
      aboveGroundM: orNull(number),
      elevationM: orNull(number),
      positionAgeS: orNull(number),
      lastPosition: orNull(output({ ...geoPoint, ageS: number })),
      speedMps: orNull(number),
      silentS: orNull(number),
      batteryFraction: orNull(number),
      voltageV: orNull(number),
      timeLeftS: orNull(number),
      lossFraction: orNull(number),
      latencyMs: orNull(number),
      radiusM: orNull(number),
      station: orNull(ref('Station')),
      route: listOf(ref('GeoPoint')),
      covers: stretches,
      wind: ref('Wind'),
    },
    ['aboveGroundM', 'elevationM', 'wind'],
  ),
  Status: output<Snapshot>(
    {
      atMs: number,
      stage: allOf<Stage>({
        idle: true,
        planning: true,
        planned: true,
        launching: true,
        holding: true,
        returning: true,
        finished: true,
      }),
      line: orNull(listOf(ref('LatLon'))),
      lengthM: orNull(number),
      planId: orNull(string),
      coveredM: number,
      dark: stretches,
      holdLeftS: orNull(number),
      coveredFraction: orNull(number),
      paused: boolean,
      authority: oneOf('automatic', 'propose'),
      drones: listOf(ref('Drone')),
      links: listOf(output<Snapshot['links'][number]>({ name: string, open: boolean, error: orNull(string) })),
      rtk: output<RtkStatus>({
        source: string,
        state: oneOf('waiting', 'flowing', 'stopped'),
        problem: orNull(string),
        ageS: orNull(number),
        received: number,
        skippedBytes: number,
        links: listOf(output<RtkLinkStatus>({ name: string, overloaded: boolean, sent: number, dropped: number })),
      }),
      wind: ref('Wind'),
      proposals: listOf(
        output<Proposal>({ id: string, kind: string, message: string, sysids: listOf(sysid), dark: stretches }),
      ),
      outcome: orNull(
        output<Outcome>({
          success: boolean,
          covered: boolean,
          coveredFraction: number,
          notHome: listOf(sysid),
          ends: listOf(output({ sysid, end, position: orNull(ref('GeoPoint')) })),
          outsideMissionS: listOf(output({ sysid, seconds: number })),
          message: string,
        }),
      ),
    },
    ['rtk', 'wind'],
  ),
};

/** The responses of a route: its answer, or a refusal. */
export function answers(answer: Schema, description = 'Done.'): Schema {
  return { 200: { description, ...answer }, '4xx': { description: 'Refused.', ...ref('Error') } };
}

export function answersFile(...mediaTypes: string[]): Schema {
  return answers({ content: Object.fromEntries(mediaTypes.map((type) => [type, { schema: bytes }])) }, 'The file.');
}
