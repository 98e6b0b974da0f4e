/** A caster's address that was given to the wrong flag or setting is quoted in the refusal, whole or cut short. */
export function hidePasswords(text: string): string {
  return text.replace(/(ntrips?:\/\/)(?!USER:PASSWORD@)(?:.*@|[^"\n]*)/gi, '$1…');
}
