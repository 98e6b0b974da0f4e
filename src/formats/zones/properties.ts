// What users write beside a shape: GeoJSON's properties, and KML's extended data.
import { shown } from '../refusal.js';
import { badZone, type DrawnZone, type Height } from './drawn.js';

export const FOOT_M = 0.3048;

const LENGTH = /^(-?\d+(?:\.\d+)?) ?(m|met(?:re|er)s?|ft|feet)? ?(agl|a?msl|wgs84)?$/;
const DATUMS: Record<string, Height['above']> = { agl: 'ground', amsl: 'sea', msl: 'sea', wgs84: 'ellipsoid' };
const NO_LIMIT = { floor: /^(?:gnd|sfc|ground|surface)$/, ceiling: /^unl(?:imited)?$/, radius: /^$/ };
const KEEP_WORDS = {
  keep: { in: 'in', inside: 'in', out: 'out', outside: 'out' },
  inclusion: { true: 'in', 1: 'in', yes: 'in', false: 'out', 0: 'out', no: 'out' },
} as const;

export const datumOf = (word: string): Height['above'] | undefined =>
  Object.hasOwn(DATUMS, word) ? DATUMS[word] : undefined;

export const wordOf = (value: unknown): string =>
  ['string', 'number', 'boolean'].includes(typeof value) ? String(value).replace(/\s+/g, ' ').trim().toLowerCase() : '';

/** Names are matched whatever their case and punctuation, and an empty value says nothing. */
export class Properties {
  private readonly values = new Map<string, unknown>();

  constructor(
    entries: [string, unknown][],
    private readonly place: string,
  ) {
    for (const [key, value] of entries) {
      const isEmpty = value === null || value === undefined || (typeof value === 'string' && value.trim() === '');
      if (!isEmpty) this.values.set(key.toLowerCase().replace(/[^a-z]/g, ''), value);
    }
  }

  get radiusM(): number | undefined {
    // Every map that draws circles counts in metres.
    return this.length('radius', 'm')?.mostM;
  }

  get zone(): Omit<DrawnZone, 'shapes'> {
    const given = this.values.get('name') ?? this.values.get('title');
    const name = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : undefined;
    const [floor, ceiling] = [this.length('floor'), this.length('ceiling')];
    const isUnsure = [floor, ceiling].some((height) => height && height.leastM !== height.mostM);
    const readings = isUnsure ? ['A height with no unit is taken as metres or feet, whichever is stricter'] : [];
    return { name, place: this.place, keep: this.keep(name), floor, ceiling, readings };
  }

  private keep(name = ''): DrawnZone['keep'] {
    for (const [key, words] of Object.entries(KEEP_WORDS)) {
      const value = this.values.get(key);
      if (value === undefined) continue;
      const keep = Object.entries<DrawnZone['keep']>(words).find(([word]) => word === wordOf(value))?.[1];
      if (keep) return keep;
      throw badZone(
        this.place,
        `${key} is ${shown(value)}, but must be ${key === 'keep' ? 'in or out' : 'true or false'}`,
      );
    }
    // Google Earth can edit nothing but the name.
    return /\(keep[ -]in\)/i.test(name) ? 'in' : 'out';
  }

  private length(key: keyof typeof NO_LIMIT, usualUnit?: string): Height | undefined {
    const [suffix, second] = ['', 'm', 'ft'].filter((unit) => this.values.has(key + unit));
    if (suffix === undefined) return undefined;
    if (second !== undefined) throw badZone(this.place, `the ${key} is given twice; remove one`);
    const value = this.values.get(key + suffix);
    const word = wordOf(value);
    if (word !== '' && NO_LIMIT[key].test(word)) return undefined;
    const [, figure, unit = suffix || usualUnit, datum = 'agl'] = LENGTH.exec(word) ?? [];
    if (figure === undefined || (suffix && unit?.[0] !== suffix[0])) {
      const example = suffix
        ? 'a number, with a decimal point'
        : key === 'radius'
          ? 'like "50 m"'
          : 'like "50 m" or "2000 ft AMSL"';
      throw badZone(this.place, `the ${key} is ${shown(value)}, but must be ${example}`);
    }
    const metres = (unit ? [unit[0] === 'f' ? FOOT_M : 1] : [FOOT_M, 1]).map((factor) => Number(figure) * factor);
    return { leastM: Math.min(...metres), mostM: Math.max(...metres), above: DATUMS[datum]! };
  }
}
