import * as assignment from "../runtime/core/assignment.js";
import * as constraints from "../runtime/core/constraints.js";
import * as display from "../runtime/core/display.js";
import * as frame from "../runtime/core/frame.js";
import * as indexing from "../runtime/core/indexing.js";
import * as memo from "../runtime/core/memo.js";
import * as parameters from "../runtime/core/parameters.js";
import * as pool from "../runtime/core/pool.js";
import * as structures from "../runtime/core/structures.js";
import * as values from "../runtime/core/values.js";
import * as categorical from "../runtime/distributions/categorical.js";
import * as families from "../runtime/distributions/families.js";
import * as hiddenMarkov from "../runtime/distributions/hidden-markov.js";
import * as multivariate from "../runtime/distributions/multivariate.js";
import * as pooledRows from "../runtime/distributions/pooled-rows.js";
import * as products from "../runtime/distributions/products.js";
import * as regression from "../runtime/distributions/regression.js";
import * as sums from "../runtime/distributions/sums.js";
import * as univariate from "../runtime/distributions/univariate.js";
import * as containers from "../runtime/library/containers.js";
import * as covariances from "../runtime/library/covariances.js";
import * as functionals from "../runtime/library/functionals.js";
import * as gammaDerivatives from "../runtime/library/gamma-derivatives.js";
import * as integrals from "../runtime/library/integrals.js";
import * as linearSystems from "../runtime/library/linear-systems.js";
import * as matrices from "../runtime/library/matrices.js";
import * as ode from "../runtime/library/ode.js";
import * as reductions from "../runtime/library/reductions.js";
import * as scalar from "../runtime/library/scalar.js";
import * as spectra from "../runtime/library/spectra.js";
import * as transforms from "../runtime/library/transforms.js";
import * as adjoints from "../runtime/reverse/adjoints.js";
import * as bounds from "../runtime/reverse/bounds.js";
import * as constrained from "../runtime/reverse/constrained.js";
import * as covariancesReverse from "../runtime/reverse/covariances-reverse.js";
import * as differences from "../runtime/reverse/differences.js";
import * as productsReverse from "../runtime/reverse/products-reverse.js";
import * as reductionsReverse from "../runtime/reverse/reductions-reverse.js";
import * as slopes from "../runtime/reverse/slopes.js";
import * as spectraReverse from "../runtime/reverse/spectra-reverse.js";
import * as stack from "../runtime/reverse/stack.js";
import * as systemsReverse from "../runtime/reverse/systems-reverse.js";
import * as data from "../runtime/target/data.js";
import * as model from "../runtime/target/model.js";
import * as trace from "../runtime/target/trace.js";
import * as work from "../runtime/target/work.js";

/** The runtime's modules by the names that generated code gives them. A file is named after its module. */
const FOLDERS = {
  core: { assignment, constraints, display, frame, indexing, memo, parameters, pool, structures, values },
  distributions: {
    categorical,
    families,
    hiddenMarkov,
    multivariate,
    pooledRows,
    products,
    regression,
    sums,
    univariate,
  },
  library: {
    containers,
    covariances,
    functionals,
    gammaDerivatives,
    integrals,
    linearSystems,
    matrices,
    ode,
    reductions,
    scalar,
    spectra,
    transforms,
  },
  reverse: {
    adjoints,
    bounds,
    constrained,
    covariancesReverse,
    differences,
    productsReverse,
    reductionsReverse,
    slopes,
    spectraReverse,
    stack,
    systemsReverse,
  },
  target: { data, model, trace, work },
};
export const MODULES = {
  ...FOLDERS.core,
  ...FOLDERS.distributions,
  ...FOLDERS.library,
  ...FOLDERS.reverse,
  ...FOLDERS.target,
};

type Modules = typeof MODULES;
type ModuleName = keyof Modules;
/** Such as "values.flatten". */
export type RuntimeName = { [Name in ModuleName]: `${Name}.${keyof Modules[Name] & string}` }[ModuleName];

export function importOf(module: string): string {
  const folder = Object.entries(FOLDERS).find(([, modules]) => module in modules)?.[0];
  const file = module.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `import * as ${module} from "./runtime/${folder}/${file}.js";`;
}

export interface Export<Value> {
  name: RuntimeName;
  value: Value;
}

function finder<Value>(...modules: ModuleName[]): (name: string) => Export<Value> | undefined {
  const exports = modules.flatMap((module) =>
    Object.entries(MODULES[module]).map(([name, value]) => [name, { name: `${module}.${name}`, value }]),
  );
  const byName = new Map(exports as [string, Export<Value>][]);
  return (name) => byName.get(name);
}

/** Stan's functions are found by their own names, in groups that are called alike. */
export const findScalarFunction = finder<(...args: number[]) => number>(
  "scalar",
  "integrals",
  "gammaDerivatives",
  "transforms",
);
export const findMatrixFunction = finder<unknown>("matrices", "linearSystems", "spectra");
export const findFunction = finder<unknown>(
  ...(["containers", "reductions", "covariances", "ode", "functionals"] as const),
  ...(["categorical", "multivariate", "hiddenMarkov"] as const),
);
export const findUnivariate = finder<univariate.Univariate>("families");
export const findStructure = finder<structures.Structure>("structures");
export const findSum = finder<unknown>("sums");
export const findSlopes = finder<slopes.Slopes>("slopes");
export const findReverse = finder<(...args: unknown[]) => void>(
  "covariancesReverse",
  "productsReverse",
  "reductionsReverse",
  "spectraReverse",
  "systemsReverse",
);
