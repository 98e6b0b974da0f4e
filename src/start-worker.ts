import { createRequire } from 'node:module';
import { Worker, type WorkerOptions } from 'node:worker_threads';

/** Starts the module of this name, with no extension, that lies beside the caller's `import.meta.url`. */
export function startWorker(name: string, callerUrl: string, options: WorkerOptions = {}): Worker {
  // The host program's flags, such as --input-type, are not meant for a worker.
  const own = { execArgv: [], ...options };
  if (callerUrl.endsWith('.js')) return new Worker(new URL(`./${name}.js`, callerUrl), own);
  // Run from the source, a worker needs a TypeScript loader of its own.
  const loader = JSON.stringify(createRequire(callerUrl).resolve('tsx/esm/api'));
  return new Worker(`require(${loader}).tsImport('./${name}.ts', ${JSON.stringify(callerUrl)})`, {
    ...own,
    eval: true,
  });
}
