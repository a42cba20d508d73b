// Orders the coordinates of a triangular map, and gives each its parents: the earlier ones on which it depends once
// the later ones are integrated out. That is the pattern of a sparse Cholesky factor, found here by minimum degree.

/** A coordinate outside the core has this many real parents at most, and keeps the strongest. */
const MAX_PARENTS = 48;
/** The core is the set of coordinates that are left when each depends on all the others. It costs its size squared. */
export const MAX_CORE = 400;
/** A coordinate that depends on more integers than this follows none of them. */
const MAX_INTEGER_PARENTS = 8;
/** So many of the likeliest scale parameters join the core whatever their degree, since a scale must precede what it scales. */
const HELD_BACK = { least: 8, most: 24, influence: 0.6 };

export interface Family {
  coordinate: number;
  /** In the map's order, integers first. */
  parents: number[];
}

/** Each coordinate's neighbours, the strongest first, from the columns of the Hessian's pattern. */
export function neighboursOf(columns: readonly Float64Array[]): Set<number>[] {
  const neighbours = columns.map((column) => new Set(column));
  columns.forEach((column, k) => {
    for (const other of column) neighbours[other].add(k);
  });
  return neighbours;
}

export function heldBackOf(reals: number[], influence: number[]): number[] {
  return reals
    .toSorted((a, b) => influence[b] - influence[a])
    .filter((k, rank) => rank < (influence[k] > HELD_BACK.influence ? HELD_BACK.most : HELD_BACK.least));
}

/** `influence` tells how far each coordinate acts as a scale for others. It uses up `neighbours`. */
export function eliminate(neighbours: Set<number>[], isInteger: boolean[], influence: number[]): Family[] {
  const integerParents = neighbours.map((set) => [...set].filter((k) => isInteger[k]).sort((a, b) => a - b));
  integerParents.forEach((integers, k) => {
    for (const integer of integers) neighbours[k].delete(integer);
  });
  const reals = [...neighbours.keys()].filter((k) => !isInteger[k]).sort((a, b) => influence[b] - influence[a]);
  const heldBack = heldBackOf(reals, influence);
  const left = reals.slice(heldBack.length);

  const eliminated: Family[] = [];
  while (left.length > 0) {
    let at = 0;
    for (let i = 1; i < left.length; i++) if (neighbours[left[i]].size <= neighbours[left[at]].size) at = i;
    const coordinate = left[at];
    const all = [...neighbours[coordinate]];
    const isDense = all.length > MAX_PARENTS;
    if (isDense && left.length + heldBack.length <= MAX_CORE) break;
    for (const other of all) neighbours[other].delete(coordinate);
    if (!isDense) for (const a of all) for (const b of all) if (a !== b) neighbours[a].add(b);
    eliminated.push({ coordinate, parents: all.slice(0, MAX_PARENTS) });
    left.splice(at, 1);
  }

  const core = [...heldBack, ...left];
  const families = [
    ...core.map((coordinate, i) => ({ coordinate, parents: core.slice(0, i) })),
    ...eliminated.reverse(),
  ];
  const position = new Int32Array(neighbours.length);
  families.forEach(({ coordinate }, i) => {
    position[coordinate] = i;
  });
  return families.map(({ coordinate, parents }) => {
    const integers = integerParents[coordinate].length <= MAX_INTEGER_PARENTS ? integerParents[coordinate] : [];
    return { coordinate, parents: [...integers, ...parents.sort((a, b) => position[a] - position[b])] };
  });
}
