// EUROCAE's two formats for the UAS geographical zones that European authorities publish.
import { isRecord } from '../json.js';
import { shown } from '../refusal.js';
import { badZone, type DrawnZone, type Height } from './drawn.js';
import { listAt, recordAt, shapesOf } from './geometry.js';
import { datumOf, FOOT_M, wordOf } from './properties.js';

type Fields = Record<string, unknown>;

interface Volume {
  geometry: unknown;
  unit: unknown;
  lower: [value: unknown, reference: unknown];
  upper: [value: unknown, reference: unknown];
}

const RESTRICTIONS = /^(?:prohibited|req_authori[sz]ation|conditional|no_restriction|uspace)$/;

function heightOf([value, reference]: Volume['lower'], unit: unknown, place: string): Height | undefined {
  if (value === undefined || value === null) return undefined;
  const figure = wordOf(value) === '' ? NaN : Number(value);
  const above = datumOf(wordOf(reference));
  const factor = new Map(Object.entries({ m: 1, ft: FOOT_M })).get(wordOf(unit));
  if (!Number.isFinite(figure)) throw badZone(place, `a limit is ${shown(value)}, but must be a number`);
  if (!above) throw badZone(place, `a limit's reference is ${shown(reference)}, but must be AGL, AMSL or WGS84`);
  if (!factor) throw badZone(place, `the unit of its limits is ${shown(unit)}, but must be m or ft`);
  return { leastM: figure * factor, mostM: figure * factor, above };
}

function nameOf({ name, identifier }: Fields): string | undefined {
  const [first] = [name].flat();
  const words = [identifier, isRecord(first) ? first.text : first].filter((it) => typeof it === 'string' && it !== '');
  return [...new Set(words)].join(' ') || undefined;
}

function zonesOf(fields: Fields, volumes: Volume[], place: string, others: string[]): DrawnZone[] {
  const restriction = wordOf(fields.restriction ?? fields.type);
  if (restriction === 'no_restriction') return (others.push('unrestricted area'), []);
  if (volumes.length === 0) throw badZone(place, 'the zone has no geometry; get the file again');
  const periods = [fields.applicability ?? fields.limitedApplicability ?? []].flat();
  const readings = [
    ...(periods.every((period) => isRecord(period) && wordOf(period.permanent) === 'yes')
      ? []
      : ['Times and dates are not read, so these are taken to apply now']),
    ...(restriction === 'prohibited' ? [] : ['Open on conditions or by authorisation, and taken as closed']),
  ];
  return volumes.map(({ geometry, unit, lower, upper }) => {
    const pointless: string[] = [];
    const shapes = shapesOf(geometry, place, pointless);
    if (pointless[0]) throw badZone(place, `the zone is a ${pointless[0]}, which has no area; get the file again`);
    const [floor, ceiling] = [heightOf(lower, unit, place), heightOf(upper, unit, place)];
    return { name: nameOf(fields), place, keep: 'out', shapes, floor, ceiling, readings };
  });
}

export function isEd269({ geometry }: Fields): boolean {
  return [geometry].flat().some((volume) => isRecord(volume) && 'horizontalProjection' in volume);
}

/** Publishers differ on whether a radius is in the unit of the limits. In metres it is the larger. */
export function readEd269(zone: Fields, place: string, others: string[]): DrawnZone[] {
  const volumes = [zone.geometry].flat().map((content): Volume => {
    const volume = recordAt(content, 'a volume', place);
    return {
      geometry: volume.horizontalProjection,
      unit: volume.uomDimensions,
      lower: [volume.lowerLimit, volume.lowerVerticalReference],
      upper: [volume.upperLimit, volume.upperVerticalReference],
    };
  });
  return zonesOf(zone, volumes, place, others);
}

export function isEd318({ geometry, properties }: Fields): boolean {
  if (isRecord(properties) && 'identifier' in properties && RESTRICTIONS.test(wordOf(properties.type))) return true;
  return isRecord(geometry) && isRecord(geometry.layer);
}

export function readEd318(feature: Fields, place: string, others: string[]): DrawnZone[] {
  const whole = recordAt(feature.geometry, 'a geometry', place);
  const parts = whole.geometries === undefined ? [whole] : listAt(whole.geometries, 'geometries', place);
  const volumes = parts.map((geometry): Volume => {
    const layer = recordAt(recordAt(geometry, 'a geometry', place).layer ?? whole.layer ?? {}, 'a layer', place);
    return {
      geometry,
      unit: layer.uom ?? 'm',
      lower: [layer.lower, layer.lowerReference],
      upper: [layer.upper, layer.upperReference],
    };
  });
  return zonesOf(isRecord(feature.properties) ? feature.properties : {}, volumes, place, others);
}
