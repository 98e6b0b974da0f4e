/** Names and status texts come from files and radios: none may move the cursor or start a line of its own. */
export function plainText(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

export const noteLine = (note: string): string => plainText(note.startsWith('Warning: ') ? note : `Note: ${note}`);
