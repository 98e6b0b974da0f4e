import { Option, type Command } from 'commander';
import { HoverlineError } from '../errors.js';
import { shown } from '../formats/refusal.js';
import { SETTING_SCHEMAS } from '../formats/schemas/settings.js';
import { loadSettings } from '../formats/settings.js';
import { expectation, findProblem } from '../formats/validation.js';
import { parseWind } from '../formats/wind.js';
import { parseLinkAddress } from '../mavlink/links/address.js';
import { parseSourceAddress } from '../rtk/address.js';
import type { Settings } from '../settings.js';
import type { CommonOptions } from './options.js';

interface Flag {
  /** The dotted name of the setting. */
  setting: string;
  /** Absent for a switch. */
  argument?: string;
  help: string;
}

export const SETTINGS_FLAGS = {
  link: {
    setting: 'links',
    argument: 'address',
    help: 'a link to the drones, such as udpin:0.0.0.0:14550 or /dev/ttyUSB0,57600; repeats',
  },
  out: {
    setting: 'out',
    argument: 'address',
    help: 'forward to another ground station, such as udpout:127.0.0.1:14551; repeats',
  },
  rtk: {
    setting: 'rtk',
    argument: 'source',
    help: 'relay RTK corrections from a serial port, tcp:HOST:PORT or ntrip://USER:PASSWORD@HOST:PORT/MOUNTPOINT',
  },
  line: { setting: 'line', argument: 'file', help: 'the line: GeoJSON, KML, KMZ, GPX, CSV, .plan or .waypoints' },
  'line-name': { setting: 'lineName', argument: 'name', help: 'which line of several: its name, or its number from 1' },
  fleet: { setting: 'fleet', argument: 'file', help: 'the fleet: a table with sysid, radius_m and altitude_m' },
  'no-fly': {
    setting: 'noFly',
    argument: 'file',
    help: 'zones to keep out of, or inside: GeoJSON, KML, KMZ, a fence file, ED-269 or ED-318; repeats',
  },
  terrain: {
    setting: 'terrain',
    argument: 'file-or-folder',
    help: 'ground heights: SRTM .hgt, .hgt.zip or GeoTIFF, or a folder of them; repeats',
  },
  wind: {
    setting: 'wind',
    argument: 'from/speed',
    help: 'the wind: 270/6 is from 270° at 6 m/s, 270/6G9 gives gusts, and kt or kmh may follow',
  },
  hold: {
    setting: 'holdS',
    argument: 'seconds',
    help: 'how long to hold once the line is covered (default: until recalled or low)',
  },
  wait: { setting: 'waitS', argument: 'seconds', help: 'how long to wait for the drones' },
  'state-dir': { setting: 'stateDir', argument: 'folder', help: 'where the journal and the recordings go' },
  objective: { setting: 'planning.objective', argument: 'name', help: 'what to plan for' },
  algorithm: { setting: 'planning.algorithm', argument: 'name', help: 'the search' },
  seed: { setting: 'planning.seed', argument: 'number', help: 'the same seed gives the same answer' },
  'time-limit': { setting: 'planning.timeLimitS', argument: 'seconds', help: 'the longest that the search may take' },
  partial: { setting: 'planning.partial', help: 'if the line cannot be covered, take the longest stretch that can' },
  overlap: { setting: 'rules.overlapM', argument: 'metres', help: 'taken off every radius, against position error' },
  ceiling: { setting: 'rules.ceilingM', argument: 'metres', help: 'the greatest height above the ground' },
  'max-range': {
    setting: 'rules.maxRangeM',
    argument: 'metres',
    help: 'the greatest distance of a drone from its pad',
  },
  separation: { setting: 'rules.separationM', argument: 'metres', help: 'the least distance between airborne drones' },
  'min-hold': { setting: 'rules.minHoldS', argument: 'seconds', help: 'the least hold that the batteries must allow' },
  reserve: { setting: 'rules.reserveFraction', argument: 'share', help: 'the charge left on landing, as 0.3 or 30%' },
  authority: { setting: 'flight.authority', argument: 'mode', help: 'whether healing and relief wait for a yes' },
  'on-dropout': { setting: 'flight.onDropout', argument: 'action', help: 'if a drone drops out before its launch' },
  host: { setting: 'server.host', argument: 'address', help: "the daemon's address" },
  port: { setting: 'server.port', argument: 'number', help: "the daemon's port" },
  tiles: {
    setting: 'server.tiles',
    argument: 'source',
    help: 'a base map: a tile address, a .pmtiles file or a folder',
  },
} satisfies Record<string, Flag>;

export type SettingsFlagName = keyof typeof SETTINGS_FLAGS;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

function parseValue(name: SettingsFlagName, text: string): unknown {
  const setting = SETTING_SCHEMAS.get(SETTINGS_FLAGS[name].setting)!;
  const schema = setting.items ?? setting;
  let value: unknown = text;
  if ((schema.type === 'number' || schema.type === 'integer') && DECIMAL.test(text)) value = Number(text);
  if (name === 'reserve' && text.endsWith('%') && DECIMAL.test(text.slice(0, -1))) value = parseFloat(text) / 100;
  // Commander hands over the next flag as the value of one that has none.
  if (/^--[a-z]/.test(text)) throw new HoverlineError('bad-flag', `--${name} needs a value before ${shown(text)}`);
  const problem = findProblem(schema, value);
  // A command that opens no link, or opens it late, should still refuse a wrong address at once.
  if (!problem && (name === 'link' || name === 'out')) parseLinkAddress(text);
  if (!problem && name === 'rtk') parseSourceAddress(text);
  if (!problem && name === 'wind') parseWind(text, '--wind');
  if (!problem) return value;
  const hint = name === 'reserve' ? ', or a percentage such as 30%' : '';
  throw new HoverlineError('bad-flag', `--${name} ${problem.complaint}${hint}`);
}

/** Commander would take --no-fly for the opposite of a --fly. */
function plainOption(flags: string, help?: string): Option {
  return Object.assign(new Option(flags, help), { negate: false });
}

/** `ownHelp` is for a command in which the flag has another meaning or default. */
export function settingsOption(name: SettingsFlagName, ownHelp?: string): Option {
  const { setting, argument, help }: Flag = SETTINGS_FLAGS[name];
  if (!argument) return new Option(`--${name}`, help);
  const schema = SETTING_SCHEMAS.get(setting)!;
  const choices = schema.enum ? `: ${expectation(schema)}` : '';
  // Only the help knows the default: given to Commander, it would win over the config file.
  const fallback = schema.items || schema.default === undefined ? '' : ` (default: ${shown(schema.default)})`;
  return plainOption(`--${name} <${argument}>`, ownHelp ?? help + choices + fallback).argParser(
    (text, earlier?: unknown) =>
      schema.items ? [...((earlier ?? []) as unknown[]), parseValue(name, text)] : parseValue(name, text),
  );
}

/** Adds flags by their names without the dashes, such as 'link' and 'line-name'. */
export function addSettingsFlags(command: Command, names: readonly SettingsFlagName[]): Command {
  for (const name of names) command.addOption(settingsOption(name));
  return command;
}

/** The settings from a command's parsed options: flags over --config over the defaults. */
export function settingsFrom(options: CommonOptions): Settings {
  const flags: Record<string, unknown> = {};
  for (const [name, { setting }] of Object.entries(SETTINGS_FLAGS)) {
    const value = (options as Record<string, unknown>)[plainOption(`--${name}`).attributeName()];
    if (value === undefined) continue;
    const [key, inner] = setting.split('.') as [string, string?];
    flags[key] = inner ? { ...(flags[key] as object | undefined), [inner]: value } : value;
  }
  return loadSettings(options.config, flags);
}
