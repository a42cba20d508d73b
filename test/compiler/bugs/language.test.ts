import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compileModel } from "../../../compiler/compile.js";
import { InputError } from "../../../shared/errors.js";
import { densityAt } from "../../../shared/model/target.js";
import { loadModel } from "../../../shared/run/model/bundle.js";
import { bind, NA, priorQuantities } from "./programs.js";

const X = "x ~ dnorm(0, 1)";
const DATA = {
  v: [3, 1, 1, 2],
  A: [
    [2, 1],
    [1, 3],
  ],
  B: [
    [1, 2, 3],
    [4, 5, 6],
  ],
};

/** The binding of operators, and the treatment of ties, halves and ends, are as in JAGS 4.3.1. */
it.each<[string, number[]]>([
  ["sum(1:3+1)", [9]],
  ["-2^2", [-4]],
  ["2^3^2", [512]],
  ["sum(2*1:3)", [12]],
  ["sum(-1:2)", [2]],
  ["rank(v)", [4, 1, 2, 3]],
  ["order(v[c(1, 2, 4)])", [2, 3, 1]],
  ["round(v - 3.5)", [0, -2, -2, -1]],
  ["rep(v[c(2, 1)], c(2, 3))", [1, 1, 3, 3, 3]],
  ["interp.lin(v[1] + 2, c(1, 2), c(3, 4))", [4]],
  ["interp.lin(v[4], c(1, 5), c(3, 4))", [3.25]],
  ["sort(v)", [1, 1, 2, 3]],
  ["c(ranked(v[], 3), rank(v[], 4), step(v[2] - 1), equals(v[2], v[3]), !(v[1] > 2 && v[2] > 2))", [2, 3, 1, 1, 1]],
  [
    "c(mean(v), sd(v), prod(v), max(v, 5), min(v), inprod(v, v), length(v), dim(B))",
    [1.75, 0.957427, 6, 5, 1, 15, 4, 2, 3],
  ],
  ["ifelse(v > 1, v, -v)", [3, -1, -1, 2]],
  [
    "c(ilogit(v[2]), phi(v[2]), icloglog(v[2]), logfact(v[1]), cloglog(v[2] / 2))",
    [0.731059, 0.841345, 0.934012, 1.791759, -0.366513],
  ],
  ["A %*% B[, 2:3]", [9, 17, 12, 21]],
  ["v[1:2] %*% A %*% v[1:2]", [27]],
  ["c((v[2] - 1) * log(v[3] - 1), 1 / (v[2] - 1) * 0, v[1] * log(v[4]))", [0, 0, 2.079442]],
  ["t(B)", [1, 2, 3, 4, 5, 6]],
  ["c(inverse(A), logdet(A))", [0.6, -0.2, -0.2, 0.4, 1.609438]],
  ["B[v[4], ]", [4, 5, 6]],
  ["B[v[2], v[1]]", [3]],
  ["qgamma(v[1] / 10, 2.5, 3)", [0.499985]],
])("works out %s, of data and of random nodes", (expression, expected) => {
  const copies = "v <- v0 + 0 * x; A <- A0 + 0 * x; B <- B0 + 0 * x";
  const random = bind(`r <- ${expression}; ${copies}; ${X}`, { v0: DATA.v, A0: DATA.A, B0: DATA.B }, ["r"]);
  for (const target of [bind(`r <- ${expression}; ${X}`, DATA, ["r"]), random]) {
    expect(Object.values(priorQuantities(target, 1)).flat()).toEqual(expected.map((each) => expect.closeTo(each, 5)));
  }
});

it("takes statements in any order, with every block and spelling", () => {
  const text = `var z[N], unused[M];
    data { for (i in 1:N) { z[i] <- 2 * y[i] } }
    model { /* first the
      likelihood */
      for (i in 1 : n) { z[i] ~ dpois(rate.of[i]); log(rate.of[i]) <- b[g[i]] # a comment
        root[i] <- sqrt(y[i]); root[i] ~ dnorm(b[2], 1.0E+0) }
      for (i in 2:1) { never[i] ~ dnorm(0, 1) }
      b[1] = 0; b[2] ~ dnorm(0, .25)I(0,)
      n <- length(y)
    }`;
  const target = bind(text, { N: 2, y: [1, 0], g: [2, 1] });
  expect(target.quantityNames).toEqual(["rate.of[1]", "rate.of[2]", "b[1]", "b[2]"]);
  const { logPrior, potential } = densityAt(target, Float64Array.of(0));
  expect(logPrior).toBeCloseTo(-0.125 - 0.5 * Math.log(2 * Math.PI), 12);
  expect(-potential).toBeCloseTo(2 - Math.E - Math.LN2 - 1 - 0.5 - Math.log(2 * Math.PI), 12);
});

it("lets a random index pass over what it cannot reach", () => {
  const target = bind("z ~ dbern(0.5); m[1] <- 1; m[2] <- 3; m[3] <- m[z + 1]; m[5] <- 0; y ~ dnorm(m[3], 1)", {
    y: 3,
  });
  expect(densityAt(target, Float64Array.of(1)).potential).toBeCloseTo(0.918939, 5);
});

it("unrolls a long chain that is written backwards", () => {
  const text = `for (t in 1:4999) { s[t] <- s[t + 1] + 1 }; s[5000] <- x; y ~ dnorm(s[1], 1); ${X}`;
  expect(densityAt(bind(text, { y: 5000 }), Float64Array.of(1)).potential).toBeCloseTo(0.918939, 5);
});

it("reports what is monitored, and the deviance", () => {
  const text = `for (i in 1:2) { y[i] ~ dnorm(x, 1); r[i] <- y[i] - x }; ${X}`;
  expect(bind(text, { y: [1, NA] }).quantityNames.toSorted()).toEqual(["r[1]", "r[2]", "x", "y[2]"]);
  const { deviance, ...rest } = priorQuantities(bind(text, { y: [1, NA] }, ["r[1]", "deviance"]), 1);
  expect(Object.keys(rest)).toEqual(["r[1]", "r[2]"]);
  expect(deviance[0]).toBeCloseTo(rest["r[1]"][0] ** 2 + Math.log(2 * Math.PI), 10);
});

it.each<[string, object, RegExp]>([
  ["model {\n x ~ dnorm(0, 1\n}", {}, /line 3 .*"}" in column 1 is not expected/],
  ["model {\n if (a > 1) { x <- 1 }\n}", {}, /line 2 .*use ifelse/],
  [`model { ${X} }\nlist(N = 2)`, {}, /line 2 .*after --data/],
  ["model {\n\n x ~ dnrom(0, 1) }", {}, /line 3 .*dnrom is not supported/],
  ["x <- cut(y)", {}, /the function cut is not supported/],
  ["x <- constructor(1)", {}, /the function constructor is not supported/],
  ["x ~ dnorm(0)", {}, /is dnorm\(mu, precision\)/],
  ["sqrt(x) <- 1", {}, /The link functions are/],
  ["x[1:2] ~ ddirch(c(1, 1)) T(0, )", {}, /T\(,\) is not supported with ddirch/],
  ["model {\n a ~ dnorm(b, 1)\n b <- 2 * a }", {}, /line 3 .*cycle.*a → b → a/],
  ["y ~ dnorm(x, 1); x ~ dnorm(y, 1)", { y: 1 }, /cycle/],
  ["for (t in 1:999) { s[t] <- s[t + 1] }; s[1000] <- s[1]", {}, /cycle/],
  [`model {\n ${X}\n x ~ dexp(1) }`, {}, /line 3 .*x is defined twice, here and in line 2/],
  [`model {\n ${X}\n x <- 1 }`, {}, /x is defined twice, here and in line 3/],
  [`for (i in 1:2) { ${X} }`, {}, /x is defined twice, in two turns of a loop/],
  ["b[1:2] ~ ddirch(c(1, 1)); b[2] ~ dexp(1)", {}, /b\[2\] is defined twice/],
  [`n <- 2; ${X}`, { n: 2 }, /n is defined here, but the data give it a value too/],
  ["x ~ dnorm(mu, 1)", {}, /mu is not in the data, and no statement defines it/],
  ["x ~ dnorm(m[1], 1); m[2] <- 1", {}, /m\[1\] is used, but no statement defines it/],
  ["x ~ dnorm(m[2], 1)", { m: [1, NA] }, /m\[2\] is missing in the data.*--missing drop/],
  ["z ~ dbern(0.5); x ~ dnorm(m[z + 1], 1)", { m: [1, NA, 2] }, /m\[2\] is missing in the data/],
  ["x ~ dnorm(m[3], 1)", { m: [1, 2] }, /the index of m is 3, but must be from 1 to 2/],
  ["x ~ dnorm(m[1.5], 1)", { m: [1, 2] }, /must be a whole number/],
  [
    "x ~ dnorm(m[1], 1)",
    {
      m: [
        [1, 2],
        [3, 4],
      ],
    },
    /takes 2 indices/,
  ],
  ["x ~ dnorm(m[1, 1], 1)", { m: [[1, 2], [3]] }, /differ in length/],
  ["x ~ dnorm(m, 1)", { m: [1, 2] }, /mu of dnorm must be one number/],
  ["x[1:3] ~ ddirch(m)", { m: [1, 2] }, /the left side is 3 numbers, but the right side is 2 numbers/],
  ["k ~ dpois(1); for (i in 1:k) { x[i] ~ dexp(1) }", {}, /must follow from the data/],
  ["x ~ dbin(10, 0.5)", {}, /outside its range. The order is dbin\(p, n\)/],
  ["x ~ dnorm(0, -1)", {}, /outside its range/],
  [
    "x ~ dmnorm(c(0, 0), P)",
    {
      P: [
        [1, 2],
        [2, 1],
      ],
    },
    /positive definite/,
  ],
  ["y ~ dpois(x); x ~ dexp(1)", { y: 1.5 }, /y is 1.5 in the data, which is impossible/],
  ["y ~ dbin(x, 3); x ~ dbeta(1, 1)", { y: 4 }, /y is 4 in the data, which is impossible under dbin\(…, 3\)/],
  [X, { x: 1 }, /no unobserved/],
  ["x ~ dflat()", {}, /no observed descendant/],
  ["for (i in 1:1e9) { x[i] ~ dexp(1) }", {}, /the limit is/],
  ["x[1e9] ~ dexp(1)", {}, /the limit is/],
  [`x <- ${"(".repeat(20_000)}1${")".repeat(20_000)}`, {}, /too deeply nested/],
])("refuses a mistake: %#", (text, data, message) => {
  expect(() => bind(text, { ...data })).toThrow(InputError);
  expect(() => bind(text, { ...data })).toThrow(message);
});

it.each<[string, object, string[]]>([
  [`zeros <- 0; zeros ~ dpois(x * x + 10); ${X}`, {}, ["likelihood-trick"]],
  [`for (i in 1:2) { ones[i] ~ dbern(ilogit(x)) }; ${X}`, { ones: [1, 1] }, ["likelihood-trick"]],
  [`y ~ dpois(exp(x)); ${X}`, { y: 0 }, []],
  ["y ~ dnorm(x, 1); x ~ dflat()", { y: 0 }, ["flat-prior"]],
  [
    `for (i in 1:5) { w[i] ~ dpois(phi[i]); phi[i] <- (x - i)^2 + 100 }; ${X}`,
    { w: [0, 0, 0, 0, 0] },
    ["likelihood-trick"],
  ],
  [`for (i in 1:5) { y[i] ~ dbern(p[i]); logit(p[i]) <- x + i }; ${X}`, { y: [1, 1, 1, 1, 1] }, []],
  [`y ~ dnorm(b, 1); b ~ dnorm(0, 1) I(x, ); ${X}`, { y: 0 }, ["unnormalized-prior"]],
  [`for (i in 2:3-1) { y[i] ~ dnorm(x, 1) }; ${X}`, { y: [0, 1] }, ["ambiguous-range"]],
])("warns of %s", (text, data, codes) => {
  expect(bind(text, { ...data }).warnings.map(({ code }) => code)).toEqual(codes);
});

it.each(["m.bug", "m.bugs", "m.JAGS"])("bundles %s as Windows saves it", async (name) => {
  const folder = mkdtempSync(join(tmpdir(), "nrst-bugs-"));
  writeFileSync(join(folder, name), `\ufeffmodel {\r\n y ~ dnorm(x, 4) # naïve\r\n ${X}\r\n}\r\n`, "utf16le");
  const { code } = await compileModel(join(folder, name)).finally(() => rmSync(folder, { recursive: true }));
  expect(code).not.toContain(process.cwd());
  expect(densityAt(loadModel(code).bind({ y: 1 }), Float64Array.of(0)).potential).toBeCloseTo(2.225791, 5);
});
