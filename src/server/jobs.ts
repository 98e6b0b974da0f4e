import type { Plan } from '../planning/types.js';
import type { Download } from './types.js';

/** Work that may take seconds. It runs in a worker, which loads only what its one job needs. */
export const JOBS = {
  async parseLine(bytes: Uint8Array, fileName: string, lineName?: string) {
    return (await import('../formats/line.js')).parseLine(bytes, fileName, lineName);
  },

  async parseFleet(bytes: Uint8Array, fileName: string) {
    return (await import('../formats/fleet.js')).parseFleet(bytes, fileName);
  },

  async exportPlan(plan: Plan): Promise<Download[]> {
    const { strToU8, zipSync } = await import('fflate');
    const files: Download[] = (await import('../formats/export.js')).exportPlan(plan);
    const entries = files.map(({ fileName, content }) => [
      fileName,
      typeof content === 'string' ? strToU8(content) : content,
    ]);
    const content = zipSync(Object.fromEntries(entries) as Record<string, Uint8Array>);
    return [{ fileName: 'plan.zip', mediaType: 'application/zip', content }, ...files];
  },

  async report(files: { journal: string; tlog: string }, format: 'html' | 'json'): Promise<Download> {
    const report = await (await import('../report/report.js')).buildReport(files);
    const fileName = `flight-report.${format}`;
    if (format === 'json') return { fileName, mediaType: 'application/json', content: JSON.stringify(report) };
    return { fileName, mediaType: 'text/html', content: (await import('../report/html.js')).reportHtml(report) };
  },
};

export type Jobs = typeof JOBS;
export type JobAnswer = { result: unknown } | { code?: string; message: string };
