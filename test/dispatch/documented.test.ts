import { readFileSync } from 'node:fs';
import { test } from 'vitest';
import { ACTIONS, CONTINGENCIES } from '../../src/dispatch/contingency/table.js';
import { CONDUCT } from '../../src/dispatch/vehicle/conduct.js';
import { packagePath } from '../../src/package-path.js';
import { code, expectFile, table } from '../formats/generated.js';

const PAGE = 'docs/contingencies.md';

const OCCUPIES = {
  nothing: 'Nothing',
  leg: 'The rest of its leg',
  gate: 'The place where it waits',
  spot: 'The place where it stops',
  foretold: 'What its mode foretells',
};
const LASTS = {
  'until-ordered': 'Until it is needed or ordered',
  'until-cleared': 'Until its way is clear',
  'until-battery-due': 'Until its battery is due',
  'until-down': 'Until it is down',
};

test("the manual's tables of faults and states are those that fly", async () => {
  const tables = {
    faults: table(
      ['Fault', 'What is wrong', 'After', 'What is done'],
      Object.entries(CONTINGENCIES).map(([name, { wrong, afterS, action }]) => [
        code(name),
        wrong,
        `${afterS} s`,
        ACTIONS[action],
      ]),
    ),
    states: table(
      ['State', 'It occupies', 'It lasts', 'If it hears nothing more'],
      Object.entries(CONDUCT).map(([name, { occupies, lasts, ifUnheard }]) => [
        code(name),
        OCCUPIES[occupies],
        LASTS[lasts] ?? `At most ${lasts} s`,
        ifUnheard,
      ]),
    ),
  };
  let page = readFileSync(packagePath(PAGE), 'utf8');
  for (const [name, generated] of Object.entries(tables)) {
    const marked = new RegExp(`(<!-- ${name}:.*-->)[^]*?(<!-- end -->)`);
    if (!marked.test(page)) throw new Error(`${PAGE} has no place for its ${name}.`);
    page = page.replace(marked, `$1\n\n${generated}\n\n$2`);
  }
  await expectFile(PAGE, page);
});
