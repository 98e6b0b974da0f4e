import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toCsv } from '../../src/formats/csv.js';
import { fleetCsv, parseFleet, validateFleet } from '../../src/formats/fleet.js';
import { FLEET_FIELDS } from '../../src/formats/schemas/fleet.js';
import { bytes, refusalOf } from './support.js';

const read = (content, name = 'fleet.csv') => parseFleet(bytes(content), name);

const CLEAN = 'sysid,name,radius_m,altitude_m\n1,Zoë’s,40.5,20\n2,Bravo,1200,25\n';
const FLEET = [
  { sysid: 1, name: 'Zoë’s', radiusM: 40.5, altitudeM: 20 },
  { sysid: 2, name: 'Bravo', radiusM: 1200, altitudeM: 25 },
];
const GERMAN = CLEAN.replaceAll(',', ';').replace('.', ',');
const HEADER = 'sysid,radius_m,altitude_m';
const utf16 = (text) => Buffer.from(text, 'utf16le');

it.each([
  ['a clean file', CLEAN],
  ['a UTF-8 mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16 with tabs', utf16(`\ufeff${CLEAN.replaceAll(',', '\t')}`)],
  ['big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
  ['UTF-16 with no mark', utf16(CLEAN)],
  ['UTF-32', new Uint8Array(Uint32Array.from(`\ufeff${CLEAN}`, (letter) => letter.codePointAt(0)).buffer)],
  ['Windows-1252', Buffer.from(CLEAN.replace('’', '\x92'), 'latin1')],
  ['semicolons and decimal commas', GERMAN],
  ["Excel's sep line", `sep=;\n${GERMAN}`],
  ['thousands points', GERMAN.replace('1200', '1.200')],
  ['thousands commas', CLEAN.replace('1200', '"1,200"')],
  ['thousands spaces', GERMAN.replace('1200', '1\u202f200,0')],
  ['quoted decimal commas', CLEAN.replace('40.5', '"40,5"')],
  ['other headings', CLEAN.replace(/.*/, 'System ID,NAME,Radius (metres),Height [m]')],
  ['titles and empty rows', `Fleet "A, 12 May\nName,Dyke survey\n,,,\n${CLEAN.replace('\n2', '\n\n,,,\n2')},,,\n`],
  ['comments, and a drone switched off', `# spring\n${CLEAN}# 3,Charlie,40,30\n`],
  ['a row of units', CLEAN.replace('\n', '\n-,,m,(m)\n')],
  ['units in the cells', CLEAN.replace('40.5', '40.5 m')],
  ['a row of totals', `${CLEAN}Total,,1240.5,45\n`],
  ['two files joined', CLEAN.replace('\n2', `\n${CLEAN.split('\n')[0]}\n2`)],
  ['spaces around cells', CLEAN.replaceAll(',', ' , ').replace('Bravo', '"Bravo"')],
  ['cells padded with zero bytes', CLEAN.replace('Bravo', 'Bravo\0\0')],
  ['the fence of a code block', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  ['an empty first and last column', CLEAN.replace(/.+/g, ',$&,')],
  [
    "the user's own columns",
    CLEAN.replace('_m\n', '_m,notes,id,battery,log,frame,altitude\n').replace('20\n', '20,"two\nlines, here",A7,B2\n'),
  ],
])('reads %s', (_, content) => {
  expect(read(content)).toStrictEqual(FLEET);
});

it.each([
  ['d1eeeaeeeb', 'Сокол'],
  ['83688d8091ca', 'ド項駄'],
  ['b5b6bcf6b8ae', '독수리'],
  ['b1eec4a120b2c9', '까치 꽃'],
  ['ceded5dfbbfa', '无者机'],
  ['5a6fc3ab2044c3a264c3b6ff', 'Zoë Dâdöÿ'],
  ['bcaab8c7b2a1bdca', '吉盖病绞'],
])('tells the code page of %s', (hex, name) => {
  const file = Buffer.concat([bytes(`${HEADER},name\n1,40,20,`), Buffer.from(hex, 'hex')]);
  expect(read(file)[0].name).toBe(name);
});

it.each([
  ['', /fleet.csv: the file is empty/],
  [HEADER, /lists no drone/],
  ['1,40,20', /no header row/],
  ['sysid,radius_m\n1,40', /line 1: no column for altitude_m/],
  ['sysid,raduis_m,altitude_m\n1,40,20', /"raduis_m".*did you mean "radius_m"/],
  [`${HEADER},capcity_wh\n1,40,20,90`, /did you mean "capacity_wh"/],
  [`${HEADER},capacity\n1,40,20,90`, /has no unit/],
  [`${HEADER},Capacity (mAh)\n1,40,20,5000`, /unit.*capacity_wh/],
  ['sysid,radius_m,altitude_ft\n1,40,100', /"altitude_ft" is in a unit/],
  ['sysid,radius,altitude\n,m,ft\n1,40,100', /line 2: altitude_m is in "ft"/],
  [`${HEADER}\n1,40,100 ft`, /altitude_m is "100 ft"/],
  [`${HEADER},Radius_M\n1,40,20,50`, /both give radius_m/],
  [`Title\n\n${HEADER}\n1,40,20\n\n2,-4,20`, /line 6 \(sysid 2\): radius_m is -4/],
  [`${HEADER},notes\n1,40,20,"a\nb"\n2,NaN,20`, /line 4 \(sysid 2\): radius_m is "NaN"/],
  [`${HEADER}\n1,,20`, /radius_m is missing/],
  [`${HEADER}\n256,40,20`, /sysid is 256/],
  [`${HEADER}\n#REF!,40,20`, /sysid is "#REF!"/],
  [`${HEADER}\n1,40,20\n1,40,25`, /line 3: sysid 1 is repeated from line 2/],
  [`${HEADER},lat\n1,40,20,47.4`, /lon is missing/],
  [`${HEADER}\n1,40,5,20`, /line 2: 4 cells under 3 headings.*decimal comma/],
  [`${HEADER},notes\n1,40,5,20,`, /line 2: 5 cells.*decimal comma/],
  [`${HEADER}\n1,"1,200",20`, /line 2: radius_m "1,200" can be read two ways/],
  [`name,${HEADER}\n#Alpha,1,40,20`, /line 2.*a name or a comment/],
  [`${HEADER},name\n1,40,20,a\n2,40,20,"b\n3,40,20,c`, /line 3: a quotation mark/],
  [`${HEADER}\n1,4\0,20`, /damaged/],
  [Buffer.from('PK\x03\x04rest', 'latin1'), /workbook.*save it as CSV/],
  [Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1'), /not a text file/],
])('names the cause and the place (%#)', (content, cause) => {
  expect(refusalOf(() => read(content))).toMatch(cause);
});

describe('JSON and YAML', () => {
  it('take either spelling, with or without a wrapper', () => {
    expect(read(FLEET, 'fleet.json')).toEqual(FLEET);
    expect(read({ version: 1, drones: FLEET }, 'dropped')).toEqual(FLEET);
    const yaml = 'drones:\n  - { sysid: 3, name: 7, radius_m: 40, altitude_m: 20, cells: null, notes: new }';
    expect(read(yaml, 'fleet.yml')).toStrictEqual([{ sysid: 3, name: '7', radiusM: 40, altitudeM: 20 }]);
  });

  it('name what is wrong', () => {
    expect(refusalOf(() => read({ version: 2, drones: FLEET }, 'f.json'))).toMatch(/version 2.*upgrade/);
    expect(refusalOf(() => validateFleet([{ ...FLEET[0], hovrW: 3 }]))).toMatch(/entry 1.*did you mean "hover_w"/);
    expect(refusalOf(() => validateFleet([{ ...FLEET[0], radiusM: '40' }]))).toMatch(/radiusM is "40".*no quotes/);
    expect(refusalOf(() => validateFleet([null]))).toContain('not a drone');
    expect(refusalOf(() => validateFleet('fleet.csv'))).toContain('no list of drones');
  });
});

describe('the columns of the flight log', () => {
  const entry = { sysid: 1, radiusM: 40, altitudeM: 20 };

  it.each([
    ['fleet.csv', `${HEADER},Registration,Pilot\n1,40,20,007,"Doe, Jo"\n`, '007'],
    ['fleet.csv', `${HEADER},tail number,remote_pilot\n1,40,20,1.50,"Doe, Jo"\n`, '1.50'],
    ['fleet.json', JSON.stringify([{ ...entry, registration: 4711, pilot: 'Doe, Jo' }]), '4711'],
  ])('are text in %s', (name, content, registration) => {
    expect(read(content, name)).toEqual([{ ...entry, registration, pilot: 'Doe, Jo' }]);
  });

  it("leave the user's own columns alone, however alike their headings", () => {
    expect(read(`${HEADER},plot,registrations\n1,40,20,north,2\n`)).toEqual([entry]);
  });
});

describe('writing', () => {
  it('keeps text from running as a formula, and leaves numbers alone', () => {
    expect(toCsv([['=1+1', '@a', ' -2', -2, 'a;=b', 'say "x"', null, NaN]])).toBe(
      `'=1+1,'@a,' -2,-2,"a;=b","say ""x""",,\n`,
    );
  });

  it('gives a fleet file that reads back the same', () => {
    const figure = ({ type, minimum, maximum }) =>
      type === 'integer'
        ? fc.integer({ min: minimum, max: maximum })
        : fc
            .oneof(
              fc.double({ min: minimum ?? 1e-9, max: maximum, noNaN: true }),
              fc.integer({ min: 1, max: maximum }),
              fc.constant(1.234),
            )
            .map((value) => value + 0);
    const name = fc
      .string({ unit: fc.constantFrom(...`a1é=+-@'",;|#\t\n `), minLength: 1 })
      .filter((text) => text === text.trim());
    const fields = Object.fromEntries(
      Object.entries(FLEET_FIELDS).map(([key, schema]) => [key, schema.type === 'string' ? name : figure(schema)]),
    );
    const entry = fc.record(fields, {
      requiredKeys: ['sysid', 'radiusM', 'altitudeM', 'lat', 'lon'],
      noNullPrototype: true,
    });
    const fleets = fc.uniqueArray(entry, { minLength: 1, maxLength: 5, selector: ({ sysid }) => sysid });
    fc.assert(
      fc.property(fleets, (fleet) => void expect(read(fleetCsv(fleet))).toEqual(fleet)),
      { seed: 6, numRuns: 300 },
    );
  });
});
