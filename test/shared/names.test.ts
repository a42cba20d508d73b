import { expect, it } from "vitest";
import { hyperparametersFirst, leadingQuantities } from "../../shared/names.js";

const array = (name: string, length: number) => Array.from({ length }, (_, i) => `${name}[${i + 1}]`);
const NAMES = [...array("fit", 900), ...array("z", 85), "mu", ...array("beta", 3), "tau"];
const leading = (names: string[], most: number) => leadingQuantities(names, most).map((position) => names[position]);

it("puts scalars and short arrays first as declared, and long arrays by length", () => {
  expect(hyperparametersFirst(NAMES).map((position) => NAMES[position])).toEqual([
    ...["mu", ...array("beta", 3), "tau"],
    ...array("z", 85),
    ...array("fit", 900),
  ]);
});

it("chooses every hyperparameter, and then from the long arrays in turn", () => {
  expect(leading(NAMES, 9)).toEqual(["mu", ...array("beta", 3), "tau", "z[1]", "z[2]", "fit[1]", "fit[2]"]);
});

it("lets no number of short arrays hide a scalar that is declared last", () => {
  const names = [...array("a", 12), ...array("b", 12), ...array("c", 12), "sigma"];
  expect(leading(names, 3)).toEqual(["a[1]", "b[1]", "sigma"]);
});
