// Prints the statements that run a graph forwards.
import { cached, uncached } from "../generate/expressions.js";
import { FRAME, type Scope } from "../generate/scope.js";
import { isScalar } from "../syntax/tree.js";
import type { Analysis } from "./analysis.js";
import { type Block, CONSTANT, enclosing, everyNode, isLoop, type Node } from "./graph.js";
import type { Outliner } from "./outline.js";

export interface Printing {
  scope: Scope;
  analysis: Analysis;
  outliner: Outliner;
  /** Whether this is the code that runs once, on the data alone. */
  isPreparation?: boolean;
}

export function nodesOf({ nodes }: Block, { analysis, isPreparation }: Printing): Node[] {
  return nodes.filter((node) => (isPreparation ? analysis.preparatory : analysis.live).has(node));
}

export function listOf({ name }: Node): string {
  return `list${name.slice(1)}`;
}

export function markPlace({ operation, place }: Node): string[] {
  return operation.mayFail ? [`${FRAME}.place = ${place};`] : [];
}

function isCached({ level, operation, type }: Node): boolean {
  return level === CONSTANT && !operation.isCheap && type.kind !== "void";
}

/** The statements of a node that is no loop or branch. */
export function printStep(node: Node, printing: Printing, prepared?: string): string[] {
  const { name, operation, type, place } = node;
  const isListed = printing.analysis.listed.includes(node);
  if (isListed && !printing.isPreparation) return [`const ${name} = ${listOf(node)}.values[${listOf(node)}.next++];`];
  const scope = { ...(isCached(node) ? uncached(printing.scope) : printing.scope), place };
  const inputs = node.inputs.map((input) => input.name);
  const code = operation.code(inputs, scope, prepared);
  if (type.kind === "void") return [...markPlace(node), code];
  return [
    ...markPlace(node),
    `${operation.declares ? "let" : "const"} ${name} = ${isCached(node) ? cached(code, scope) : code};`,
    ...(isListed ? [`${listOf(node)}.values.push(${name});`] : []),
  ];
}

function allocates({ operation, type }: Node): boolean {
  return operation.allocates ?? !(isScalar(type) || type.kind === "void" || operation.aliases);
}

/** With `recycles`, each turn hands back the arrays that the turn before took from the pool. */
export function printLoop(
  body: Block,
  header: string,
  lines: string[],
  recycles: boolean,
  printing: Printing,
): string[] {
  const isRecycled = recycles && everyNode(body).some(allocates);
  const loop = isRecycled
    ? ["{", `const top = ${FRAME}.top;`, `${header} {`, `${FRAME}.top = top;`, ...lines, "}", "}"]
    : [`${header} {`, ...lines, "}"];
  return enclosing(body.parent).some(isLoop) ? loop : printing.outliner.call(loop);
}

/** The name under which a while loop counts its turns. */
export function turnsOf({ name }: Node): string {
  return `${name}_0`;
}

export function printBranch({ inputs: [condition] }: Node, [yes, no = []]: string[][]): string[] {
  if (yes.length + no.length === 0) return [];
  return [`if (${condition.name} !== 0) {`, ...yes, ...(no.length > 0 ? ["} else {", ...no] : []), "}"];
}

/** A loop or branch, given the statements of its bodies. */
export function printControl(node: Node, bodies: string[][], recycles: boolean, printing: Printing): string[] {
  const [body] = node.bodies as Block[];
  if (!isLoop(body)) return printBranch(node, bodies);
  if (body.counter) {
    const { index, from, to } = body.counter;
    const header = `for (let ${index.name} = ${from.name}; ${index.name} <= ${to.name}; ${index.name}++)`;
    return printLoop(body, header, bodies[0], recycles, printing);
  }
  const header = `for (; ${node.inputs[0].name} !== 0; ${turnsOf(node)}++)`;
  return [`let ${turnsOf(node)} = 0;`, ...printLoop(body, header, bodies[0], recycles, printing)];
}

function workOf(node: Node, { analysis }: Printing): number {
  return isCached(node) || analysis.listed.includes(node) ? 1 : (node.operation.work ?? 0);
}

export function printForward(block: Block, printing: Printing): string[] {
  const { scope } = printing;
  const nodes = nodesOf(block, printing);
  const lines = nodes.flatMap((node) => {
    const bodies = node.bodies?.map((body) => printForward(body, printing));
    return bodies ? printControl(node, bodies, true, printing) : printStep(node, printing);
  });
  if (!scope.counted) return lines;
  const work = nodes.reduce((total, node) => total + workOf(node, printing), Number(isLoop(block)));
  return [`${scope.module.use("work.count")}.operations += ${work};`, ...lines];
}
