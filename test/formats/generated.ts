// For files that are generated from the code, and tested against it.
import { format, resolveConfig } from 'prettier';
import { expect } from 'vitest';
import { packagePath } from '../../src/package-path.js';

export const code = (...names) => names.map((name) => `\`${name}\``).join(', ');
export const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** With --update this rewrites the file instead. */
export async function expectFile(file, content) {
  const filepath = packagePath(file);
  await expect(await format(content, { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(filepath);
}
