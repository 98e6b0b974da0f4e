/** A failure that the user can act on. The message is one line: the subject, the cause and the remedy. */
export class HoverlineError extends Error {
  override readonly name = 'HoverlineError';

  constructor(
    /** Stable across releases, in kebab case, such as `fleet-too-small`. */
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
