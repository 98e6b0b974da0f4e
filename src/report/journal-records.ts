import { readJournal, type ReadRecord } from '../dispatch/journal/file.js';
import { named } from '../dispatch/named.js';
import { HoverlineError } from '../errors.js';
import { validateLine } from '../formats/line.js';

const LINES_NAMED = 10;

/** After a bad flight the tlog is wanted most, so a journal that cannot be used does not stop the report. */
export function usableRecords(journal: string, notes: string[]): ReadRecord[] {
  try {
    const records = readJournal(journal);
    const damage = describeDamage(records.flatMap((record) => (record.type === 'damaged' ? record.line : [])));
    const plan = records.find((record) => record.type === 'dispatched')?.plan;
    if (plan) {
      // A journal is plain text, and may have been edited.
      validateLine(plan.line, `${journal}, the plan's line`);
      if (damage) notes.push(`${damage}The rest is used.`);
      return records.filter(({ type }) => type !== 'damaged');
    }
    notes.push(`${damage}The journal holds no plan, so only the tlog is used.`);
  } catch (error) {
    if (!(error instanceof HoverlineError)) throw error;
    notes.push(`Only the tlog could be used. ${error.message}`);
  }
  return [];
}

function describeDamage(lines: number[]): string {
  if (lines.length === 0) return '';
  const more = lines.length > LINES_NAMED ? ` and ${lines.length - LINES_NAMED} more` : '';
  return `The journal's ${named('line', lines.slice(0, LINES_NAMED))}${more} cannot be read. `;
}
