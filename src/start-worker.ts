import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker, type WorkerOptions } from 'node:worker_threads';

/** Starts the module of this name, with no extension, that lies beside the caller's `import.meta.url`. */
export function startWorker(name: string, callerUrl: string, options: WorkerOptions = {}): Worker {
  // The host program's flags, such as --input-type, are not meant for a worker.
  const own = { execArgv: [], ...options };
  if (callerUrl.endsWith('.js')) return new Worker(new URL(`./${name}.js`, callerUrl), own);
  // Run from the source, a worker needs a TypeScript loader of its own.
  const loaderPath = createRequire(callerUrl)
    .resolve('tsx/esm/api')
    .replace(/\.cjs$/, '.mjs');
  const [loader, module, parent] = [pathToFileURL(loaderPath), `./${name}.ts`, callerUrl].map((it) =>
    JSON.stringify(it),
  );
  return new Worker(`import(${loader}).then((tsx) => tsx.tsImport(${module}, ${parent}))`, { ...own, eval: true });
}
