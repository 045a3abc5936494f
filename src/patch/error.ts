/** A fault in what a user made or opened. Its message is complete, and is shown as it stands. */
export class PatchError extends Error {
  constructor(
    message: string,
    /** The path of the node at fault, if one is. */
    readonly node?: string,
  ) {
    super(message);
    this.name = 'PatchError';
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
