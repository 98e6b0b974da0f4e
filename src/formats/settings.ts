import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { DEFAULT_SETTINGS, type Settings, type SettingsInput } from '../settings.js';
import { parseDocument } from './document.js';
import { readInput } from './input.js';
import { isRecord } from './json.js';
import { refusal, shown } from './refusal.js';
import { FILE_KEYS } from './schemas/schema.js';
import { SETTING_SCHEMAS, SETTINGS_SCHEMA } from './schemas/settings.js';
import { bareName, closestName } from './suggest.js';
import { decodeText } from './text.js';
import { findProblem } from './validation.js';
import { parseWind } from './wind.js';

/** The setting that was meant, though it be misspelt, in the wrong group or without its unit. */
function intendedSetting(key: string): string | undefined {
  const byShortName = new Map<string, string>();
  for (const name of [...Object.keys(SETTINGS_SCHEMA.properties!), ...SETTING_SCHEMAS.keys()]) {
    const own = name.split('.').at(-1)!;
    for (const short of [name, own, own.replace(/(?:M|S|Mps|Hz|Fraction)$/, '')]) byShortName.set(short, name);
  }
  const shortNames = [...byShortName.keys()];
  const bare = bareName(key);
  const overlaps = (other: string) =>
    Math.min(bare.length, other.length) >= 4 && (other.includes(bare) || bare.startsWith(other));
  const longestFirst = shortNames.toSorted((a, b) => b.length - a.length);
  const match = closestName(key, shortNames) ?? longestFirst.find((short) => overlaps(bareName(short)));
  return match && byShortName.get(match);
}

function check(input: unknown, subject: string): SettingsInput {
  const problem = findProblem(SETTINGS_SCHEMA, input);
  if (!problem) {
    const settings = input as SettingsInput;
    if (settings.wind !== undefined) parseWind(settings.wind, `${subject}, wind`);
    return settings;
  }
  const name = problem.path.join('.');
  if (problem.kind !== 'unknown')
    throw refusal('bad-settings', subject, `${name || 'the content'} ${problem.complaint}`);
  const key = problem.path.at(-1)!;
  const intended = intendedSetting(key);
  let remedy = intended ? `did you mean "${intended}"?` : 'docs/settings.md lists them all';
  if (intended === name) remedy = `nest "${name.split('.').at(-1)}" under "${name.split('.')[0]}"`;
  throw refusal('bad-settings', subject, `${shown(name)} is not a setting; ${remedy}`);
}

/** Later values win. Groups merge, lists do not, and undefined says nothing. */
function merge(base: object, over: object): Record<string, unknown> {
  const merged: Record<string, unknown> = { ...base };
  for (const [key, value] of Object.entries(over) as [string, unknown][]) {
    if (value !== undefined) merged[key] = isRecord(value) ? merge(merged[key] ?? {}, value) : value;
  }
  return merged;
}

/** Checks the settings and fills in the defaults. */
export function resolveSettings(input: SettingsInput): Settings {
  const settings = structuredClone(merge(DEFAULT_SETTINGS, check(input, 'settings')));
  for (const key of Object.keys(FILE_KEYS)) delete settings[key];
  if (typeof settings.lineName === 'number') settings.lineName = String(settings.lineName);
  return settings as unknown as Settings;
}

/** A group or list whose lines are all commented out reads as null in YAML. */
function withoutEmptyGroups(content: unknown): unknown {
  if (!isRecord(content)) return content ?? {};
  const isGroup = (key: string) => ['object', 'array'].includes(String(SETTINGS_SCHEMA.properties![key]?.type));
  return Object.fromEntries(Object.entries(content).filter(([key, value]) => value !== null || !isGroup(key)));
}

function readConfig(path: string): SettingsInput {
  const config = check(withoutEmptyGroups(parseDocument(decodeText(readInput(path), path), path)), path);
  const anchored = (file: string | undefined) =>
    file && (/^~[/\\]/.test(file) ? join(homedir(), file.slice(2)) : resolve(dirname(path), file));
  const tiles = config.server?.tiles;
  return {
    ...config,
    line: anchored(config.line),
    fleet: anchored(config.fleet),
    noFly: config.noFly?.map((source) => (typeof source === 'string' ? anchored(source)! : source)),
    terrain: config.terrain?.map((source) => anchored(source)!),
    stateDir: anchored(config.stateDir),
    radio: { ...config.radio, signingPassphraseFile: anchored(config.radio?.signingPassphraseFile) },
    server: { ...config.server, tiles: tiles?.includes('://') ? tiles : anchored(tiles) },
  };
}

/** Flags over the config file over the defaults. Relative paths in the file are relative to the file. */
export function loadSettings(configPath: string | undefined, flags: SettingsInput): Settings {
  const config = configPath === undefined ? {} : readConfig(configPath);
  // The file's choice among lines belongs to the file's own line.
  if (flags.line !== undefined && config.line !== undefined && resolve(flags.line) !== config.line)
    delete config.lineName;
  // A zone that a flag adds must not lift those of the file.
  const noFly = [...(config.noFly ?? []), ...(flags.noFly ?? [])];
  return resolveSettings(merge(config, { ...check(flags, 'settings'), noFly }));
}
