// Rolls a graph of terms up again. Nodes of the same form become the rows of a batch, which one loop works out from
// columns of numbers and positions. So the code's size follows the program's, not the data's.
import { ancestry, isNode, type Node, type Site, type Term } from "../terms/term.js";

/** An expression, whose leaves are the numbers of its batch's columns. */
export type Form = number | { op: string; args: Form[] };

export interface Row {
  batch: Batch;
  /** Its place among the batch's rows, from 0. */
  index: number;
  node: Node;
}

export interface Batch {
  form: Form;
  line: number;
  /** Whether its rows are terms of a sum. If not, they are stored. */
  isSummed: boolean;
  nodes: Node[];
  /** For each leaf, each row's number, coordinate, stored node or list. */
  columns: Term[][];
}

/** A site whose nodes are used more often than this, on average, is stored and not written out at each use. */
const SHARED_USE = 1.25;
/** The most operations that are written out in one expression. */
const MAX_FORM = 120;
/** With more batches than this for each site, rows differ too much in form, and each operation gets a batch of its own. */
const BATCHES_PER_SITE = 2;
const FEW_BATCHES = 60;

export function isCoordinate(term: Term): boolean {
  return isNode(term) && term.op === "coordinate";
}

/** The sites that must be stored: the shared ones, and enough others that no site is written out inside itself. */
function storedSites(nodes: Node[]): Set<Site> {
  const tallies = new Map<Site, { nodes: number; uses: number; below: Set<Site> }>();
  for (const { site, args } of nodes) {
    const tally = tallies.get(site) ?? { nodes: 0, uses: 0, below: new Set() };
    tallies.set(site, tally);
    tally.nodes++;
    for (const arg of args) {
      const used = isNode(arg) && tallies.get(arg.site);
      if (!used) continue;
      used.uses++;
      tally.below.add(arg.site);
    }
  }
  const stored = new Set([...tallies].flatMap(([site, { nodes, uses }]) => (uses > SHARED_USE * nodes ? [site] : [])));
  const isOpen = new Map<Site, boolean>();
  const visit = (site: Site, depth: number): void => {
    if (isOpen.get(site) || depth > MAX_FORM) stored.add(site);
    if (isOpen.has(site) || (depth > 0 && stored.has(site))) return;
    isOpen.set(site, true);
    for (const below of tallies.get(site)?.below ?? []) visit(below, depth + 1);
    isOpen.set(site, false);
  };
  for (const site of [...tallies.keys()].reverse()) visit(site, 0);
  return stored;
}

function storedNodes(nodes: Node[], wanted: Term[], isStoredSite: (site: Site) => boolean): Set<Term> {
  const stored = new Set(wanted);
  const sizes = new Map<Term, number>();
  for (const node of nodes) {
    if (node.op === "list") for (const item of node.args) stored.add(item);
    else {
      const size = node.args.reduce((total: number, arg) => total + (sizes.get(arg) ?? 0), 1);
      if (size > MAX_FORM || isStoredSite(node.site) || node.op.startsWith("draw:")) stored.add(node);
      else sizes.set(node, size);
    }
  }
  return stored;
}

function rowsOf(nodes: Node[], summed: Node[], stored: Set<Term>): Row[] {
  const batches = new Map<string, Batch>();
  const isLeaf = (term: Term): boolean => !isNode(term) || stored.has(term) || term.op === "list" || isCoordinate(term);
  const rowOf = (node: Node, isSummed: boolean): Row => {
    const leaves: Term[] = [];
    let key = `${node.site.origin.line} ${isSummed} `;
    const formOf = (term: Term, isWritten = !isLeaf(term)): Form => {
      key += isWritten ? `${(term as Node).op}(` : "_";
      if (!isWritten) return leaves.push(term) - 1;
      const args = (term as Node).args.map((arg) => formOf(arg));
      key += ")";
      return { op: (term as Node).op, args };
    };
    const form = formOf(node, !isSummed || !isLeaf(node));
    const batch = batches.get(key) ?? {
      form,
      line: node.site.origin.line,
      isSummed,
      nodes: [],
      columns: leaves.map(() => []),
    };
    batches.set(key, batch);
    for (const [k, leaf] of leaves.entries()) batch.columns[k].push(leaf);
    return { batch, index: batch.nodes.push(node) - 1, node };
  };
  return [
    ...nodes.filter((node) => stored.has(node) && node.op !== "list").map((node) => rowOf(node, false)),
    ...summed.map((node) => rowOf(node, true)),
  ];
}

/** The rows that store the nodes `wanted` and add up those `summed`, each after the rows that it reads. */
export function rollUp(wanted: Term[], summed: Node[]): Row[] {
  const nodes = ancestry([...wanted, ...summed], (node) => !isCoordinate(node));
  const sites = storedSites(nodes);
  const rows = rowsOf(
    nodes,
    summed,
    storedNodes(nodes, wanted, (site) => sites.has(site)),
  );
  const most = FEW_BATCHES + BATCHES_PER_SITE * new Set(nodes.map(({ site }) => site)).size;
  return batchesOf(rows).length <= most ? rows : rowsOf(nodes, summed, new Set(nodes));
}

export function batchesOf(rows: Row[]): Batch[] {
  return [...new Set(rows.map(({ batch }) => batch))];
}
