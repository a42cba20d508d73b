import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, ROOT, start } from "../../support/command.js";

const MODELS = `
import { bernoulli, defineModel, defineDistribution, defineTarget, dirichlet, lkjCorrelation, normal, ordered, truncated } from "nrst";

type Same<A, B> = (<T,>() => T extends A ? 1 : 2) extends <T,>() => T extends B ? 1 : 2 ? true : false;
const is = <Expected,>() => <Actual,>(_: Actual, _same: Same<Actual, Expected>) => 0;
type Data = { y: number[]; won: boolean[] };

defineModel({
  prior: (draw, data: Data) => ({
    mu: draw("mu", normal(0, 1)),
    theta: draw("theta", normal(0, 1), data.y.length),
    p: draw("p", dirichlet([1, 1])),
    rows: draw("rows", dirichlet([1, 1]), 3),
    on: draw("on", bernoulli(0.5)),
  }),
  logLikelihood(parameters, data) {
    is<{ mu: number; theta: number[]; p: number[]; rows: number[][]; on: number }>()(parameters, true);
    is<Data>()(data, true);
    // @ts-expect-error no such parameter
    parameters.tau;
    // @ts-expect-error an array is no point of a normal
    normal(0, 1).logDensity(parameters.theta);
    return bernoulli(0.5).logDensity(data.won[0]) + dirichlet([1, 1]).logDensity(parameters.p);
  },
  quantities: ({ mu, rows }, { y }, random) => ({ above: mu > y[0], rows, next: normal(mu, 1).sample(random) }),
});

const own = defineDistribution({ lower: 0, logDensity: (x) => -x, sample: (random) => random.exponential() });
defineModel({
  prior: (draw) => ({ a: draw("a", truncated(own, 1, 2)), b: draw("b", ordered(own, 2)), c: draw("c", lkjCorrelation(2, 1)) }),
  logLikelihood(parameters) {
    is<{ a: number; b: number[]; c: number[][] }>()(parameters, true);
    return own.logCcdf(parameters.a) + lkjCorrelation(2, 1).logDensity(parameters.c);
  },
});

defineModel({
  prior: (draw) => ({ mu: draw("mu", normal(0, 1)) }),
  logLikelihood: ({ mu }, { y }: Data) => is<number>()(mu, true) + y[0],
});

defineModel({
  prior: (draw) => draw("mu", normal(0, 1)),
  logLikelihood: () => 0,
  // @ts-expect-error text cannot be estimated
  quantities: () => ({ label: "high" }),
});

defineTarget(({ y }: Data) => ({
  coordinates: [{ kind: "circular" }],
  drawReference: (random) => [random.uniform()],
  logReference: () => 0,
  potential: (x) => x[0] * y[0],
  kernel(x, beta) {
    x[0] = beta;
  },
}));
`;

it("infers a model's types from the annotation of its data alone", async () => {
  const folder = folderWith({ "model.mts": MODELS });
  const compilerOptions = {
    noEmit: true,
    typeRoots: [join(ROOT, "node_modules/@types")],
    paths: { nrst: [join(ROOT, "shared/model/index.ts")] },
  };
  const files = ["model.mts", join(ROOT, "shared/math/tychei.d.ts")];
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: join(ROOT, "tsconfig.json"), compilerOptions, include: [], files }),
  );
  const { ended } = start(folder, process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc")]);
  expect(await ended).toMatchObject({ stdout: "", code: 0 });
});
