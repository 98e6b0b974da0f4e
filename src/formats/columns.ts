import { refusal, shown } from './refusal.js';
import { bareName, closestName } from './suggest.js';

export interface Column {
  /** The first is the one that Hoverline writes. Case, spaces and punctuation do not count. */
  names: readonly [string, ...string[]];
  /** Taken only where no column has one of `names`, since they often mean something else. */
  looseNames?: readonly string[];
  /** As the names end, such as "m" in radius_m. */
  unit?: string;
  holds?: 'text' | 'latitude' | 'longitude';
  /** No flight rests on it, so a heading that is merely like it, as "plot" is like "pilot", stays the user's own. */
  isRecordOnly?: true;
}

export type Columns<Key extends string> = Record<Key, Column>;

export const LATITUDE: Column = {
  names: ['lat', 'latitude', 'lat_deg', 'latitude_deg', 'lat_dd'],
  holds: 'latitude',
};
export const LONGITUDE: Column = {
  names: ['lon', 'longitude', 'lng', 'long', 'lon_deg', 'longitude_deg', 'lon_dd'],
  holds: 'longitude',
};

const OTHER_UNITS = /^(?:ft|feet|yd|mi|km|cm|mm|mah|ah|kwh|kw|a|kmh|kph|mph|kts?|knots|cms|fps|fts|fpm)$/;

function bareHeading(heading: string): string {
  return bareName(
    heading
      .slice(0, 100)
      .replace(/m\/s/i, 'mps')
      .replace(/wh\/m/i, 'wh_per_m')
      .replace(/met(?:re|er)s?/i, 'm'),
  );
}

function entries<Key extends string>(columns: Columns<Key>): [Key, Column][] {
  return Object.entries(columns) as [Key, Column][];
}

/** The positions of the headings that name each column. More than one is a conflict. */
export function findColumns<Key extends string>(
  headings: readonly string[],
  columns: Columns<Key>,
): Map<Key, number[]> {
  const bare = headings.map(bareHeading);
  const positions = (names: readonly string[]) => {
    const wanted = names.map(bareName);
    return bare.flatMap((heading, index) => (wanted.includes(heading) ? [index] : []));
  };
  const found = new Map<Key, number[]>();
  for (const [key, { names, looseNames = [] }] of entries(columns)) {
    const strict = positions(names);
    const indexes = strict.length > 0 ? strict : positions(looseNames);
    if (indexes.length > 0) found.set(key, indexes);
  }
  return found;
}

/** Why an unknown heading cannot just be ignored: its figures were plainly meant for `column`. */
function nearMiss(heading: string, { names, unit }: Column): string | undefined {
  const bare = bareHeading(heading);
  if (unit) {
    const stems = names
      .filter((name) => name.endsWith(`_${unit}`))
      .map((name) => bareName(name.slice(0, -unit.length)));
    if (stems.some((stem) => bare.startsWith(stem) && OTHER_UNITS.test(bare.slice(stem.length)))) {
      return `is in a unit that Hoverline does not read; convert it and call it "${names[0]}"`;
    }
    if (bare === stems[0]) return `has no unit; did you mean "${names[0]}"?`;
  }
  // "battery" may as well be a pack's label as battery_wh without its unit.
  if (unit && names.some((name) => bareName(name) === bare + bareName(unit))) return undefined;
  // Among very short words, one letter makes another word and not a slip.
  const isSlip =
    bare.length > 3 &&
    closestName(
      bare,
      names.filter((name) => name.length > 3),
    );
  return isSlip ? `is not known; did you mean "${names[0]}"?` : undefined;
}

/** Where each column is. The user's own columns are passed over, but not one that looks like a slip. */
export function matchColumns<Key extends string>(
  headings: readonly string[],
  columns: Columns<Key>,
  place: string,
  code: string,
): Map<Key, number> {
  const matched = new Map<Key, number>();
  for (const [key, indexes] of findColumns(headings, columns)) {
    if (indexes.length > 1) {
      const both = indexes
        .slice(0, 2)
        .map((index) => shown(headings[index]))
        .join(' and ');
      throw refusal(code, place, `${both} both give ${columns[key].names[0]}; remove or rename one`);
    }
    matched.set(key, indexes[0]!);
  }
  const known = new Set(
    entries(columns).flatMap(([, { names, looseNames = [] }]) => [...names, ...looseNames].map(bareName)),
  );
  const absent = entries(columns).filter(([key, { isRecordOnly }]) => !matched.has(key) && !isRecordOnly);
  for (const heading of headings.filter((other) => !known.has(bareHeading(other)))) {
    for (const [, column] of absent) {
      const complaint = nearMiss(heading, column);
      if (complaint) throw refusal(code, place, `${shown(heading)} ${complaint}`);
    }
  }
  return matched;
}

/** A JSON or YAML object under the columns' own keys. Null is the same as absent. */
export function matchKeys<Key extends string>(
  record: Record<string, unknown>,
  columns: Columns<Key>,
  place: string,
  code: string,
): Partial<Record<Key, unknown>> {
  const keys = Object.keys(record);
  const matched = keys.every((key) => Object.hasOwn(columns, key))
    ? keys.map((key) => [key, record[key]] as const)
    : [...matchColumns(keys, columns, place, code)].map(([key, index]) => [key, record[keys[index]!]] as const);
  return Object.fromEntries(matched.filter(([, value]) => value !== null && value !== undefined)) as Partial<
    Record<Key, unknown>
  >;
}
