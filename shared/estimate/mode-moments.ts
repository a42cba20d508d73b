/**
 * The moments of some quantities over the visits to one mode: the mode's number and the visits, then for each quantity
 * its mean and its sum of squares about that mean. Plain sums of squares would lose a narrow mode's width to rounding.
 */
export type ModeMoments = Float64Array;
export const MODE_AT = 0;
export const VISITS_AT = 1;

export function meanAt(position: number): number {
  return 2 + 2 * position;
}

export function newModeMoments(mode: number, quantities: number): ModeMoments {
  const moments = new Float64Array(meanAt(quantities));
  moments[MODE_AT] = mode;
  return moments;
}

/** Adds the visits of `more`, by the pairwise update of Chan, Golub and LeVeque. */
export function addModeMoments(into: ModeMoments, more: ModeMoments): void {
  const earlier = into[VISITS_AT];
  into[VISITS_AT] += more[VISITS_AT];
  const share = more[VISITS_AT] / into[VISITS_AT];
  for (let at = meanAt(0); at < into.length; at += 2) {
    const gap = more[at] - into[at];
    into[at] += share * gap;
    into[at + 1] += more[at + 1] + gap * gap * share * earlier;
  }
}

/**
 * Joins two lists that ascend by mode and hold only the modes visited. Uses up both; what falls free goes to `spare`.
 */
export function mergeByMode(left: ModeMoments[], right: ModeMoments[], spare?: ModeMoments[]): ModeMoments[] {
  let at = 0;
  for (const moments of right) {
    while (at < left.length && left[at][MODE_AT] < moments[MODE_AT]) at++;
    if (at < left.length && left[at][MODE_AT] === moments[MODE_AT]) {
      addModeMoments(left[at], moments);
      spare?.push(moments);
    } else left.splice(at, 0, moments);
  }
  return left;
}
