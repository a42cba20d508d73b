import type { Random } from "../../../math/random.js";

/** A line through the current state, which lies at offset 0. */
export interface Line {
  /** The log density at an offset, less that of the current state; −∞ where impossible. */
  logRatio(offset: number): number;
}

const MAX_DOUBLINGS = 16;
/** By then the interval has shrunk below the spacing of doubles, and staying put is the exact outcome. */
const MAX_SHRINKS = 200;

/**
 * One slice-sampling update (Neal 2003), by shrinkage from an interval of the given width, doubled first if asked.
 * Returns the offset chosen. Unless that is 0, it is also the offset that the line evaluated last.
 */
export function slice(line: Line, width: number, doubles: boolean, random: Random): number {
  const level = Math.log(random.coarse());
  let low = -width * random.coarse();
  let high = low + width;
  if (doubles) {
    let lowInside = line.logRatio(low) > level;
    let highInside = line.logRatio(high) > level;
    for (let k = 0; k < MAX_DOUBLINGS && (lowInside || highInside); k++) {
      if (random.coarse() < 0.5) {
        low -= high - low;
        lowInside = line.logRatio(low) > level;
      } else {
        high += high - low;
        highInside = line.logRatio(high) > level;
      }
    }
  }
  const outerLow = low;
  const outerHigh = high;
  for (let k = 0; k < MAX_SHRINKS; k++) {
    const offset = low + (high - low) * random.coarse();
    if (line.logRatio(offset) > level && doublesBack(line, level, offset, outerLow, outerHigh, width)) return offset;
    if (offset < 0) low = offset;
    else high = offset;
  }
  return 0;
}

/** Whether doubling from the offset could have found the same interval, which reversibility needs. */
function doublesBack(line: Line, level: number, offset: number, from: number, to: number, width: number): boolean {
  let low = from;
  let high = to;
  let parted = false;
  while (high - low > 1.1 * width) {
    const middle = (low + high) / 2;
    parted ||= middle > 0 !== middle > offset;
    if (offset < middle) high = middle;
    else low = middle;
    if (parted && !(line.logRatio(low) > level) && !(line.logRatio(high) > level)) return false;
  }
  if (parted) line.logRatio(offset);
  return true;
}
