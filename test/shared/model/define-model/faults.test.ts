import { describe, expect, it } from "vitest";
import { ModelError } from "../../../../shared/errors.js";
import { type Draw, defineModel, normal, poisson, uniform } from "../../../../shared/model/index.js";
import { flat, oneNormal, potentialAt, priorDraws, withLikelihood } from "./targets.js";

describe("a faulty prior", () => {
  it.each<[string, (draw: Draw) => unknown, RegExp]>([
    ["nothing", () => ({}), /draws no parameter/],
    ["a name twice", (draw) => [oneNormal(draw), oneNormal(draw)], /"x" twice/],
    [
      "other names",
      (draw) => draw(oneNormal(draw) > 0 ? "up" : "down", normal(0, 1)),
      /different names.*"(up|down)".*"(up|down)"/,
    ],
    ["a name sometimes", (draw) => oneNormal(draw) > 0 && draw("extra", normal(0, 1)), /different names.*"extra"/],
    ["other lengths", (draw) => draw("y", normal(0, 1), draw("n", poisson(9))), /"y" \(length \d+\) on one/],
    [
      "other kinds",
      (draw) => draw("y", oneNormal(draw) > 0 ? poisson(1) : normal(0, 1)),
      /"y" from distributions of different kinds/,
    ],
    ["too many", (draw) => draw("x", normal(0, 1), 1e9), /more than 10000/],
    ["a fractional length", (draw) => draw("x", normal(0, 1), 2.5), /whole number.*2\.5/],
    ["from no distribution", (draw) => draw("x", normal as never), /a function.*normal\(0, 1\)/],
    ["from an improper uniform", (draw) => draw("x", uniform(0, Infinity)), /failed at "x".*finite bounds/],
    [
      "with a negative sd",
      (draw) => draw("y", normal(0, oneNormal(draw))),
      /normal\(0, -.*positive sd.*\nParameters: x = -/,
    ],
    ["with Math.random", (draw) => draw("x", normal(Math.random(), 1)), /calls Math\.random/],
  ])("that draws %s is refused", (_, prior, message) => {
    const { random } = Math;
    expect(() => priorDraws(flat(prior), 100)).toThrow(message);
    expect(() => priorDraws(flat(prior), 100)).toThrow(ModelError);
    expect(Math.random).toBe(random);
  });
});

describe("a faulty likelihood", () => {
  const beyondFive = (fault: (x: number) => unknown) => withLikelihood((x) => (x > 5 ? fault(x) : 0));

  it.each<[(x: number) => unknown, RegExp]>([
    [() => Number.NaN, /returned NaN\./],
    [(x) => Math.log(5 - x), /returned NaN, after Math\.log\(-1\) gave NaN/],
    [() => Infinity, /returned \+Infinity/],
    [() => undefined, /returned undefined\. It must return a number/],
    [async () => 0, /returned a promise/],
    [(x) => normal(0, -x).logDensity(1), /normal\(0, -6\) needs/],
  ])("names the cause and the point (%#)", (fault, message) => {
    expect(() => potentialAt(beyondFive(fault), 6)).toThrow(message);
    expect(() => potentialAt(beyondFive(fault), 6)).toThrow(/Parameters: x = 6$/);
  });

  it("keeps what was thrown as the cause", () => {
    const cause = new Error("no solution");
    const target = beyondFive(() => {
      throw cause;
    });
    expect(() => potentialAt(target, 6)).toThrow(expect.objectContaining({ name: "ModelError", cause }));
  });

  it("is refused if it keeps state", () => {
    let calls = 0;
    expect(() => withLikelihood(() => calls++)).toThrow(/not deterministic/);
  });

  it("may spell impossible as a number", () =>
    expect(
      potentialAt(
        withLikelihood(() => -1e100),
        0,
      ),
    ).toBe(1e100));

  it("says which density is zero everywhere", () => {
    expect(withLikelihood(() => poisson(1).logDensity(2.5)).impossibleBecause).toMatch(/poisson.* zero at 2\.5/);
  });

  it("is not ignored when its name is misspelt", () => {
    const definition = { prior: oneNormal, logLikelihood: () => 0, quantites: () => ({}) };
    expect(() => defineModel(definition).bind({})).toThrow(/unknown entry "quantites"/);
  });
});
