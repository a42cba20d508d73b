import { logSumExp } from "../../math/special.js";
import { type IntegerTable, logMassOfInteger } from "./integer-table.js";
import type { Mixture } from "./mixture.js";

/** What one component has that depends on one integer coordinate. */
interface Dependents {
  table: IntegerTable;
  /** The positions of the conditionals that have it among their terms. */
  conditionals: number[];
}

/** Every list of features anywhere in a stored conditional. */
function featuresIn(part: object): number[] {
  return Object.entries(part).flatMap(([key, value]) =>
    key === "features" ? [...value] : typeof value === "object" && value !== null ? featuresIn(value) : [],
  );
}

/** Follows a mixture's density while integers change one at a time, from the terms that each appears in. */
export class LocalMixture {
  private readonly dependents: Dependents[][];
  private readonly logTerms: Float64Array;
  private readonly tried: Float64Array;
  private readonly residuals: Float64Array;

  constructor(private readonly mixture: Mixture) {
    this.dependents = mixture.shapes.map(({ tables, conditionals }) => {
      const found: Dependents[] = [];
      for (const table of tables) found[table.coordinate] = { table, conditionals: [] };
      for (const [j, conditional] of conditionals.entries()) {
        const parents = new Set(featuresIn(conditional).map((feature) => Math.floor(feature / 3)));
        for (const k of parents) found[k]?.conditionals.push(j);
      }
      return found;
    });
    this.logTerms = new Float64Array(mixture.shapes.length);
    this.tried = this.logTerms.slice();
    this.residuals = new Float64Array(mixture.components[0].size);
  }

  /** Starts from x. The mixture must not be used otherwise until the last change. */
  open(x: Float64Array): void {
    const { components, logWeights } = this.mixture;
    for (const [c, component] of components.entries())
      this.logTerms[c] = logWeights[c] + component.logDensity(x, this.residuals);
  }

  /** The log density at x with one integer changed. */
  logDensity(x: Float64Array, index: number, value: number): number {
    const { logTerms, tried } = this;
    for (let c = 0; c < tried.length; c++) {
      const { table, conditionals } = this.dependents[c][index];
      let change = logMassOfInteger(table, value) - logMassOfInteger(table, x[index]);
      if (conditionals.length > 0) {
        const component = this.mixture.components[c];
        change += component.logDensityGiven(x, index, value, conditionals);
        change -= component.logDensityGiven(x, index, x[index], conditionals);
      }
      tried[c] = Number.isNaN(logTerms[c] + change) ? -Infinity : logTerms[c] + change;
    }
    return tried.length === 1 ? tried[0] : logSumExp(tried);
  }

  /** Moves on to the point last tried, which x now is. */
  accept(x: Float64Array, index: number): void {
    this.logTerms.set(this.tried);
    for (let c = 0; c < this.tried.length; c++) {
      const { conditionals } = this.dependents[c][index];
      if (conditionals.length > 0) this.mixture.components[c].logDensityGiven(x, index, x[index], conditionals);
    }
  }
}
