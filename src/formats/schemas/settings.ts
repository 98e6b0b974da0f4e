import { DEFAULT_SETTINGS, type Settings } from '../../settings.js';
import { between, DRAFT, FILE_KEYS, oneOf, positive, text, whole, type Schema } from './schema.js';

const DAY_S = 86_400;

/** Typed so that a setting without a schema does not compile. */
function group<Group extends object>(
  description: string,
  defaults: Group,
  schemas: Record<keyof Group, Schema>,
): Schema {
  const properties = Object.entries<Schema>(schemas).map(([key, schema]): [string, Schema] => {
    const fallback = defaults[key as keyof Group];
    return [key, fallback === undefined || schema.properties ? schema : { ...schema, default: fallback }];
  });
  return { description, type: 'object', properties: Object.fromEntries(properties), additionalProperties: false };
}

function list(description: string): Schema {
  return { description, type: 'array', items: { type: 'string', minLength: 1 }, maxItems: 1000 };
}

const planning = group('How stations are chosen.', DEFAULT_SETTINGS.planning, {
  objective: oneOf(['energy', 'endurance'], "Keep the worst drone's energy least, or the time on station longest."),
  algorithm: oneOf(['hga', 'paper', 'sa', 'hc', 'exact'], 'The search that chooses the stations.'),
  seed: whole(0, 2 ** 32 - 1, 'The same seed gives the same plan.'),
  timeLimitS: positive(DAY_S, 'Seconds after which the search returns its best plan so far.'),
  partial: { description: 'If the line cannot be covered, plan the longest stretch that can.', type: 'boolean' },
});

const rules = group('Limits that every plan must keep.', DEFAULT_SETTINGS.rules, {
  overlapM: between(0, 1000, 'Metres taken off every radius, so that position error opens no gap.'),
  ceilingM: positive(10_000, 'The greatest height above the ground, in metres.'),
  maxRangeM: positive(100_000, 'The greatest distance of a drone from its own pad, in metres.'),
  separationM: between(1, 1000, 'The least distance between airborne drones, in metres.'),
  trackingMarginM: between(0, 100, 'Metres added to the separation between routes, for drones that stray.'),
  minTransitAltitudeM: between(
    1,
    1000,
    'The lowest level flight, in metres, unless a drone works lower or nothing else separates it.',
  ),
  minHoldS: between(0, DAY_S, 'Seconds for which the batteries must be able to cover the whole line.'),
  reserveFraction: between(0, 0.9, 'The share of the capacity that is still in the battery on landing.'),
  reactionS: between(0, 60, "Seconds from a drone's failsafe until an order to give way has reached another."),
  zoneMarginM: between(1, 1000, 'Metres that stations and routes keep from every zone: sideways, above and below.'),
  terrainAllowanceM: between(
    0,
    500,
    "Metres added to the transit height over terrain, for the data's error and for trees.",
  ),
  heightDriftM: between(0, 100, "Metres by which two drones' barometers may drift apart in a flight."),
});

const flight = group('How a deployment is watched and mended.', DEFAULT_SETTINGS.flight, {
  onDropout: oneOf(['replan', 'recall'], 'What to do when a drone drops out between the yes and its launch.'),
  authority: oneOf(['automatic', 'propose'], 'Whether healing and relief act by themselves, or wait for a yes.'),
  healAfterS: between(1, 3600, 'Seconds for which a drone may be silent or off station before it is replaced.'),
  giveUpAfterS: between(1, DAY_S, 'Seconds of silence after which a drone is given up, once the rest are down.'),
  leastCoveredFraction: between(0, 1, 'The share of the hold for which the whole line must be covered for a success.'),
  lowCellV: between(0, 4.2, 'Volts a cell under load below which a drone comes home. Lower it for Li-ion packs.'),
  criticalCellV: between(0, 4.2, 'Volts a cell under load below which a drone lands where it is.'),
  arrivalRadiusM: positive(100, 'A drone has arrived within this many metres of its station, over the ground.'),
  arrivalHeightM: positive(100, 'A drone has arrived within this many metres of its height.'),
  arrivalSpeedMps: positive(10, 'A drone has arrived only below this speed, in metres a second.'),
  arrivalDwellS: between(0, 600, 'Seconds for which the three arrival limits must hold.'),
});

const radio = group('How the station uses its links.', DEFAULT_SETTINGS.radio, {
  systemId: whole(1, 255, "The station's MAVLink system id, which the drones' ground-station failsafe must watch."),
  componentId: whole(1, 255, "The station's MAVLink component id."),
  telemetryHz: between(0.5, 50, 'Positions a second from each drone, where the link has room for them.'),
  bytesPerS: between(100, 1e9, 'The most bytes a second on each link. A serial link is also held to its baud rate.'),
  maxConcurrentUploads: whole(1, 255, 'Missions that are uploaded at once on each link.'),
  signingPassphraseFile: text('A file that holds the MAVLink 2 signing passphrase. Without it nothing is signed.'),
});

const server = group('The API and the console.', DEFAULT_SETTINGS.server, {
  host: text('The address to listen on.'),
  port: whole(0, 65_535, 'The port that serve listens on; 0 takes a free one, as deploy always does.'),
  allowedHosts: list('Further names by which the daemon may be addressed.'),
  tiles: text('The base map: a tile address with {z}, {x} and {y}, a .pmtiles file, or a folder of tiles.'),
});

const settings = group<Settings>('Settings for every command. Flags win over them.', DEFAULT_SETTINGS, {
  links: list('Links to the drones, such as udpin:0.0.0.0:14550 or /dev/ttyUSB0,57600.'),
  out: list('Other ground stations to forward to, such as udpout:127.0.0.1:14551.'),
  rtk: text('RTK corrections to relay: a serial port, tcp:HOST:PORT or ntrip://USER:PASSWORD@HOST/MOUNT.'),
  line: text('The line to cover: GeoJSON, KML, KMZ, GPX, CSV, .plan or .waypoints.'),
  lineName: {
    ...text('Which line to take from a file that holds several: its name, or its number from 1.'),
    type: ['string', 'integer'],
  },
  fleet: text('The fleet file: CSV, TSV, JSON or YAML.'),
  noFly: {
    ...list('Files of zones to keep out of, or inside: GeoJSON, KML, KMZ, .plan, .fen, .waypoints, ED-269 or ED-318.'),
    items: { type: ['string', 'object'], minLength: 1 },
  },
  terrain: list(
    'Files or folders of ground heights: SRTM .hgt, .hgt.zip or GeoTIFF. Without them the ground is level.',
  ),
  wind: text('The expected wind: from 270° at 6 m/s is 270/6. 270/6G9 gives gusts, and kt or kmh may follow.'),
  stateDir: text('The folder for the journal and the recordings.'),
  holdS: between(0, 30 * DAY_S, 'Seconds to hold once the line is covered. Without it, until recalled or low.'),
  waitS: between(0, DAY_S, 'Seconds to wait for the listed drones to be ready.'),
  planning,
  rules,
  flight,
  radio,
  server,
});

export const SETTINGS_SCHEMA: Schema = {
  $schema: DRAFT,
  title: 'Hoverline settings',
  ...settings,
  properties: { ...FILE_KEYS, ...settings.properties },
};

/** Every single setting, by its dotted name. */
export const SETTING_SCHEMAS = new Map(
  Object.entries(settings.properties ?? {}).flatMap(([key, schema]): [string, Schema][] =>
    schema.properties
      ? Object.entries(schema.properties).map(([inner, innerSchema]) => [`${key}.${inner}`, innerSchema])
      : [[key, schema]],
  ),
);
