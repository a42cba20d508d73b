import { FRAME, quoted, type Scope } from "../generate/scope.js";
import { REAL } from "../syntax/tree.js";
import { Analysis } from "./analysis.js";
import { listOf, type Printing, printForward } from "./forward.js";
import { type Block, everyNode, type Node } from "./graph.js";
import { DIVISORS, TOTAL } from "./names.js";
import { Outliner } from "./outline.js";
import { NoDerivative, printWithReverse } from "./reverse.js";

export interface Graph {
  top: Block;
  /** The unconstrained coordinates, which the generated functions get as `x`. */
  coordinates: Node;
}

export interface Printed {
  /** Statements for the scope that holds the data. */
  definitions: string[];
  /** The members of a `BoundProgram` that give the density, its gradient and the count of its work. */
  members: string[];
}

function summing(start: string, lines: string[]): string[] {
  const divides = lines.some((line) => line.includes(DIVISORS));
  const logarithm = divides ? [`${TOTAL} -= Math.log(${DIVISORS});`] : [];
  return [`let ${TOTAL} = ${start};`, ...(divides ? [`let ${DIVISORS} = 1;`] : []), ...lines, ...logarithm];
}

/** The part of the density that depends on the data alone is summed by the first evaluation that gets through it. */
function printPreparation(top: Block, printing: Printing): string[] {
  const lists = printing.analysis.listed.map(listOf);
  return [
    "let constantTerms;",
    ...lists.map((list) => `const ${list} = { values: [], next: 0 };`),
    "function prepare() {",
    ...lists.map((list) => `${list}.values = [];`),
    ...new Set(everyNode(top).flatMap(({ operation }) => operation.reset?.(printing.scope) ?? [])),
    ...summing("0", printForward(top, { ...printing, isPreparation: true })),
    `${FRAME}.top = 0;`,
    `return ${TOTAL};`,
    "}",
  ];
}

export function printGraph({ top, coordinates }: Graph, scope: Scope): Printed {
  const nodes = everyNode(top);
  const types = new Map(nodes.map(({ name, type }) => [name, type]));
  const containerExtra = (name: string) =>
    !name.startsWith(TOTAL) && !nodes.some((node) => node.bodies && name.startsWith(`${node.name}_`));
  const outliner = new Outliner(
    scope,
    (name) => types.get(name.replace(/^d/, "")) ?? (containerExtra(name) ? coordinates.type : REAL),
  );
  const printing: Printing = { scope, outliner, analysis: new Analysis(top, coordinates) };
  const fast = { ...printing, scope: { ...scope, returnsEarly: true } };
  const method = (head: string, lines: string[]): string[] => [
    `${head} {`,
    ...printing.analysis.listed.map((node) => `${listOf(node)}.next = 0;`),
    ...summing("(constantTerms ??= prepare())", lines),
    `${FRAME}.target += ${TOTAL};`,
    "},",
  ];
  const gradient = (): string[] => {
    try {
      return method("gradient(x, gradient)", printWithReverse(top, fast));
    } catch (error) {
      if (!(error instanceof NoDerivative)) throw error;
      const place = scope.module.program.places[error.node.place];
      return [`noGradientsBecause: ${quoted(`${place}: ${error.message} has no derivative yet`)},`];
    }
  };
  const members = [
    ...method("density(x)", printForward(top, fast)),
    ...gradient(),
    ...method("countedDensity(x)", printForward(top, { ...printing, scope: { ...scope, counted: true } })),
  ];
  const preparation = printPreparation(top, printing);
  return { definitions: [...preparation, ...outliner.definitions()], members };
}
