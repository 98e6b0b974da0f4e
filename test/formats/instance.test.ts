import { expect, it } from 'vitest';
import { parseInstance } from '../../src/formats/instance.js';
import { bytes, refusalOf } from './support.js';

const read = (content, name = 'instance', length?) => parseInstance(bytes(content), name, length);

const DRONE = { id: '007', x: -12.5, r: 30, h: 150, ev: 3, eh: 1 };
const INSTANCE = { length: 5000, drones: [DRONE, { ...DRONE, id: '2', x: 0 }] };
const TABLE = 'id,x,r,h,ev,eh\n007,-12.5,30,150,3,1\n2,0,30,150,3,1\n';
const withDrone = (change) => ({ length: 100, drones: [{ ...DRONE, ...change }] });

it('reads JSON, YAML and tables alike', () => {
  expect(read(INSTANCE)).toStrictEqual(INSTANCE);
  const yaml =
    'length: 5000\ndrones:\n- {id: "007", x: -12.5, r: 30, h: 150, ev: 3, eh: 1}\n- {id: 2, x: 0, r: 30, h: 150, ev: 3, eh: 1}';
  expect(read(yaml, 'a.yaml')).toStrictEqual(INSTANCE);
  expect(read(TABLE, 'a.csv', 5000)).toStrictEqual(INSTANCE);
  expect(read('Trial 3\n\nID;X;R;H;EV;EH;Length\n007;-12,5;30;150;3;1;5.000\n2;0;30;150;3;1;')).toStrictEqual(INSTANCE);
});

it("lets a given length win over the file's", () => {
  expect(read(INSTANCE, 'a.json', 70).length).toBe(70);
});

it('does not take a row of totals for a drone, nor a drone called Total for one', () => {
  expect(read(`${TABLE}Total,-12.5,60,300,6,2`, 'a.csv', 9).drones).toHaveLength(2);
  expect(read(`${TABLE}Total,1,2,3,4,5`, 'a.csv', 9).drones).toHaveLength(3);
});

it.each([
  [withDrone({ r: 0 }), /drone "007"\): r is 0, but must be a number above 0/],
  [withDrone({ h: -1 }), /drone "007"\): h is -1/],
  [withDrone({ eh: null }), /drone "007"\): eh is missing/],
  [JSON.stringify(withDrone({ ev: 77 })).replace('77', 'NaN'), /drone "007"\): ev is "NaN"/],
  [JSON.stringify(withDrone({ x: 77 })).replace('77', '1e999'), /drone "007"\): x is Infinity/],
  [{ length: 9, drones: [DRONE, DRONE] }, /entry 2: id "007" is repeated from entry 1/],
  [{ length: 9, drones: [] }, /empty/],
  [{ length: 0, drones: [DRONE] }, /length is 0/],
  [{ lenght: 9, drones: [DRONE] }, /did you mean "length"/],
  [{ length: 9, drones: Array(20_001).fill(DRONE) }, /20,001 drones.*limit of 20,000/],
  [TABLE, /length.*missing.*--length/],
  ['id,x,r,h,ev,eh,length\na,1,1,1,1,1,9\nb,1,1,1,1,1,8', /line 3: length is 8 here and 9 above/],
])('names the drone and the field (%#)', (content, cause) => {
  expect(refusalOf(() => read(content))).toMatch(cause);
});
