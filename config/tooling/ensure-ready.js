// Lets `npm run demo` and `npm test` work on a fresh clone. It runs before the install, so it imports only Node.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const modifiedMs = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const newestMs = (folder) =>
  Math.max(...readdirSync(join(root, folder), { recursive: true }).map((path) => modifiedMs(join(folder, path))));
// Everything goes to stderr, so that `npm run -s demo -- --json` stays JSON.
const run = (command) => execSync(command, { cwd: root, stdio: ['ignore', 2, 2] });

if (modifiedMs('node_modules/.package-lock.json') < modifiedMs('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
}
if (modifiedMs('dist/.built') < Math.max(newestMs('src'), newestMs('firmware-sim'))) {
  run('npm run --silent build');
}
