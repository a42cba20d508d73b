/** What the user is shown of an error: its message or, with NRST_DEBUG set, its stack. */
export function errorText(error: unknown): string {
  const detail = error instanceof Error ? (process.env.NRST_DEBUG ? error.stack : error.message) : undefined;
  return detail ?? String(error);
}
