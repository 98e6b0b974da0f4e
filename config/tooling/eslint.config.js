import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Each folder of src, with the folders whose code it may import. Types may come from anywhere. */
const MAY_IMPORT = {
  solver: [],
  experiment: ['solver'],
  site: [],
  performance: ['site'],
  separation: ['site', 'performance'],
  planning: ['solver', 'site', 'performance', 'separation'],
  checker: [],
  mavlink: [],
  rtk: ['mavlink'],
  autopilot: ['mavlink', 'site', 'performance', 'separation'],
  dispatch: ['site', 'performance', 'separation', 'planning', 'checker', 'autopilot'],
  formats: ['site', 'planning', 'solver', 'autopilot'],
  report: ['site', 'performance', 'separation', 'planning', 'mavlink', 'autopilot', 'dispatch', 'formats'],
  station: ['site', 'planning', 'checker', 'mavlink', 'rtk', 'autopilot', 'dispatch', 'formats'],
  server: ['station', 'formats', 'report'],
  console: [],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'cli', 'firmware-sim'];

const forbid = (files, folders, prefix) => ({
  files,
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+${prefix}(${folders.join('|')})/`,
            allowTypeImports: true,
            message: 'See the import directions in docs/architecture.md.',
          },
        ],
      },
    ],
  },
});

export default tseslint.config(
  { ignores: ['dist', 'node_modules', 'hoverline-state'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'max-lines': ['error', 500] } },
  {
    files: ['src/**/*.{ts,tsx}', 'firmware-sim/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
    forbid(
      [`src/${folder}/**`],
      FOLDERS.filter((other) => other !== folder && !allowed.includes(other)),
      '',
    ),
  ),
  forbid(
    ['firmware-sim/**'],
    FOLDERS.filter((other) => other !== 'mavlink'),
    'src/',
  ),
);
