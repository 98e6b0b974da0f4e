import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const inRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

rmSync(inRoot('dist'), { recursive: true, force: true });
// `npm run typecheck` does the checking, which would triple the time of a first demo.
execFileSync(process.execPath, [inRoot('node_modules/typescript/bin/tsc'), '-p', inRoot('.'), '--noCheck'], {
  stdio: 'inherit',
});
chmodSync(inRoot('dist/src/cli/main.js'), 0o755);
if (existsSync(inRoot('src/console/index.html'))) {
  await build({
    root: inRoot('src/console'),
    base: './',
    configFile: false,
    logLevel: 'error',
    build: { outDir: inRoot('dist/console'), emptyOutDir: true },
  });
}
writeFileSync(inRoot('dist/.built'), '');
