const MOST_LISTED = 5;

export function listOf(items: readonly string[]): string {
  const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : "";
  return items.slice(0, MOST_LISTED).join(", ") + more;
}

/** A share that was counted among some hundred draws. */
export function roughShare(share: number): string {
  return `about ${Number((100 * share).toPrecision(share < 0.1 ? 1 : 2))}%`;
}
