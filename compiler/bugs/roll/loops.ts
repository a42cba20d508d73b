import { isNode, type Term } from "../terms/term.js";
import { type Batch, batchesOf, type Row } from "./batches.js";

/**
 * Groups the rows into loops, each after those that it reads. A loop has one batch, unless several read each other's
 * rows, as the equations of a state-space model do. These are the strongly connected components, by Kosaraju's method.
 */
export function loopsOf(rows: Row[]): Row[][] {
  const owners = new Map<Term, Batch>(rows.flatMap(({ node, batch }) => (batch.isSummed ? [] : [[node, batch]])));
  const batches = batchesOf(rows);
  const reads = new Map(batches.map((batch) => [batch, new Set<Batch>()]));
  const readers = new Map(batches.map((batch) => [batch, new Set<Batch>()]));
  for (const batch of batches) {
    for (const leaf of new Set(batch.columns.flat())) {
      for (const item of isNode(leaf) && leaf.op === "list" ? leaf.args : [leaf]) {
        const owner = owners.get(item);
        if (!owner) continue;
        reads.get(batch)?.add(owner);
        readers.get(owner)?.add(batch);
      }
    }
  }
  /** The batches not yet seen that can be reached from one, each after those that it leads to. */
  const reach = (from: Batch, edges: typeof reads, seen: Set<Batch>): Batch[] => {
    const found: Batch[] = [];
    const path: [Batch, Iterator<Batch>][] = [];
    const enter = (batch: Batch): void => {
      if (!seen.has(batch)) path.push([batch, (edges.get(batch) as Set<Batch>).values()]);
      seen.add(batch);
    };
    for (enter(from); path.length > 0; ) {
      const next = path[path.length - 1][1].next();
      if (next.done) found.push((path.pop() as [Batch, unknown])[0]);
      else enter(next.value);
    }
    return found;
  };
  const [visited, grouped] = [new Set<Batch>(), new Set<Batch>()];
  const finished = batches.flatMap((batch) => reach(batch, readers, visited));
  const components = finished.toReversed().map((batch) => reach(batch, reads, grouped));
  const loops = components.map((): Row[] => []);
  const loopOf = new Map(components.flatMap((component, k) => component.map((batch) => [batch, loops[k]] as const)));
  for (const row of rows) loopOf.get(row.batch)?.push(row);
  // The sums come last, when nothing is written any more, so that each of their rows is differentiated at once.
  const isSummed = (loop: Row[]): number => Number(loop[0].batch.isSummed);
  return loops.filter((loop) => loop.length > 0).sort((a, b) => isSummed(a) - isSummed(b));
}
