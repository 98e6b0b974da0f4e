import { stringify } from 'yaml';
import { FILE_VERSION } from './document.js';
import type { Schema } from './schemas/schema.js';
import { FILE_KEYS } from './schemas/schema.js';
import { SETTINGS_SCHEMA } from './schemas/settings.js';

/** Shown for the settings that have no useful default. */
const EXAMPLES: Record<string, unknown> = {
  links: ['udpin:0.0.0.0:14550'],
  out: ['udpout:127.0.0.1:14551'],
  rtk: '/dev/ttyACM0,115200',
  line: 'line.kml',
  lineName: 'North road',
  fleet: 'fleet.csv',
  noFly: ['zones.kml'],
  terrain: ['srtm'],
  wind: '270/6',
  holdS: 600,
  bytesPerS: 5760,
  signingPassphraseFile: 'passphrase.txt',
  tiles: 'region.pmtiles',
};

function entry(key: string, schema: Schema, chosen: unknown, indent: string): string[] {
  const comment = `${indent}# ${schema.description}`;
  if (schema.properties) {
    const members = Object.entries(schema.properties).flatMap(([inner, member]) =>
      entry(inner, member, undefined, '  '),
    );
    return [comment, `${key}:`, ...members];
  }
  const example = chosen === undefined && key in EXAMPLES;
  const value = stringify(chosen ?? EXAMPLES[key] ?? schema.default, {
    collectionStyle: 'flow',
    flowCollectionPadding: false,
    lineWidth: 0,
    blockQuote: false,
  }).trimEnd();
  return [
    example ? `${comment} For example:` : comment,
    `${indent}${chosen === undefined ? '# ' : ''}${key}: ${value}`,
  ];
}

/** A config file in which every setting is explained, and all but the chosen ones are commented out. */
export function configTemplate(chosen: { links?: string[]; fleet?: string }, fileName = ''): string {
  // Other programs' JSON has no comments.
  if (/\.json$/i.test(fileName)) return `${JSON.stringify({ version: FILE_VERSION, ...chosen }, null, 2)}\n`;
  const entries = Object.entries(SETTINGS_SCHEMA.properties!)
    .filter(([key]) => !(key in FILE_KEYS))
    .map(([key, schema]) => entry(key, schema, chosen[key as keyof typeof chosen], '').join('\n'));
  const head = [
    '# Hoverline settings: give this file to any command with --config. Flags win over it.',
    '# Paths are relative to this file. To change a default, remove the "# " before the setting.',
    `version: ${FILE_VERSION}`,
  ];
  return `${[head.join('\n'), ...entries].join('\n\n')}\n`;
}
