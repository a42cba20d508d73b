// Rows of data that share their predictors share their distribution, so a likelihood with sufficient statistics needs
// one term for each distinct row. The rows are told apart once, when the data are first used.
import type { Family } from "../generate/densities.js";
import { cacheName } from "../generate/expressions.js";
import type { RuntimeName } from "../generate/library.js";
import { invoke, type Scope } from "../generate/scope.js";
import { VOID } from "../graph/builder.js";
import { enclosing, isLoop, type Node, STATIC, VARYING } from "../graph/graph.js";
import { INT, REAL, type Type, VECTOR } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { recipeOf } from "./recipes.js";
import { scalar } from "./scalars.js";
import { collect, itemOf, loopOver } from "./storage.js";
import type { Sum } from "./sums.js";
import { addTerm, checkArgument, sumOverRows } from "./terms.js";

/** The term that is pooled, the argument that may change from row to row, and what sums the term over counts. */
interface Pooled {
  key: string;
  argument: string;
  kernel?: RuntimeName;
}

const POOLED = new Map<string, Pooled>([
  ["normal", { key: "y mu sigma", argument: "mu" }],
  ["bernoulli", { key: "y theta", argument: "theta", kernel: "pooledRows.bernoulli" }],
  ["bernoulli_logit", { key: "y alpha", argument: "alpha", kernel: "pooledRows.bernoulli_logit" }],
  ["binomial", { key: "y N theta", argument: "theta", kernel: "sums.binomial" }],
  ["binomial_logit", { key: "y N alpha", argument: "alpha", kernel: "sums.binomial_logit" }],
]);

/** The graph's side of a `PooledRows` of the runtime. */
class Table {
  private readonly id: string;

  constructor(
    private readonly width: number,
    private readonly context: Context,
  ) {
    this.id = context.scope.module.fresh("table");
  }

  private code(scope: Scope): string {
    const name = cacheName(this.id, scope);
    return `(${name} ??= new ${invoke(scope, "pooledRows.PooledRows", this.width)})`;
  }

  /** It depends on the data alone, so it runs just once for each row. */
  note(list: string, value: Node): void {
    const code = ([name]: string[], scope: Scope): string => `${this.code(scope)}.${list}.push(${name});`;
    const reset = (scope: Scope): string => `${cacheName(this.id, scope)} = undefined;`;
    this.context.graph.add({ code, reset, hasEffect: true }, [value], VOID, STATIC);
  }

  read(member: string, type: Type): Node {
    const code = (_: string[], scope: Scope): string => `${this.code(scope)}.pooled.${member}`;
    return this.context.graph.add({ code, isCheap: true, allocates: false }, [], type, STATIC);
  }
}

/** Adds a row's main term, and the check of one argument, by way of the distinct rows. Says which, if it could. */
export function poolRows(family: Family, args: Map<string, Node>, sum: Sum, context: Context): Pooled | undefined {
  const { graph } = context;
  const pooled = POOLED.get(family.name);
  const [loop, outer] = enclosing(graph.block).filter(isLoop);
  if (!pooled || !sum.isDeferrable || !loop?.counter || outer || !graph.block.isStatic) return undefined;
  const { key, argument, kernel } = pooled;
  const [y, trials, sigma, changing] = ["y", "N", "sigma", argument].map((name) => args.get(name));
  if (y?.level === VARYING || trials?.level === VARYING || changing?.level !== VARYING) return undefined;
  const recipe = sigma && enclosing(sigma.block).includes(loop) ? undefined : recipeOf(changing, loop, graph);
  if (!recipe) return undefined;

  const table = new Table(recipe.predictors.length, context);
  table.note("outcomes", y as Node);
  table.note("trials", trials ?? graph.number(1));
  for (const [k, { node, block }] of recipe.predictors.entries()) {
    graph.within(block, () => table.note(`predictors[${k}]`, node));
  }
  const sequel = (): void => {
    const dims = [table.read("count", INT)];
    const columns = recipe.predictors.map((_, k) => table.read(`predictors[${k}]`, VECTOR));
    const weights = table.read("trials", VECTOR);
    const at = (i: Node): Node => {
      const value = recipe.follow(recipe.predictors.map(({ node }, k) => itemOf(columns[k], i, node.type, context)));
      checkArgument(family, argument, family.value.domains[argument], value, context);
      return value;
    };
    if (kernel) {
      sum.add(
        sumOverRows(kernel, [table.read("totals", VECTOR), weights, collect({ dims, at }, VECTOR, context)], context),
      );
      return;
    }
    const term = (variate: Node, mu: Node): Node => addTerm(family, key, [variate, mu, sigma as Node], context);
    const means = table.read("means", VECTOR);
    graph.branch(dims[0], sum.writes, () => sum.add(term(table.read("scatter", REAL), graph.number(0))));
    loopOver(dims, sum.writes, context, (i) => {
      const [weight, mean] = [weights, means].map((column) => itemOf(column, i, REAL, context));
      sum.add(scalar("multiply", [weight, term(mean, at(i))], context));
    });
  };
  graph.within(loop, () => graph.afterLoop(sequel));
  return pooled;
}
