// BUGS programs of the usual kinds, with simulated data, for the comparison with JAGS.
import { inverseLogit } from "../../shared/math/log-scale.js";
import { randomStream } from "../../shared/math/random.js";
import { drawBinomial, drawPoisson } from "../../shared/model/families/count-draws.js";

export interface BugsProblem {
  name: string;
  program: string;
  data: Record<string, (number | "NA")[]>;
  monitor: string[];
  /** For JAGS: enough that its start-up does not count. */
  iterations: number;
}

const fill = <Item>(count: number, each: (i: number) => Item): Item[] =>
  Array.from({ length: count }, (_, i) => each(i));

export function bugsProblems(): BugsProblem[] {
  const random = randomStream(1, "bugs problems");
  const effects = fill(30, () => random.normal());
  const group = fill(150, (i) => 1 + (i % 30));
  const x = fill(150, () => random.normal());
  const times = x.map((each) => (random.exponential() / Math.exp(0.5 * each)) ** (1 / 1.5));
  return [
    {
      name: "normal groups (conjugate)",
      program: `model {
        mu ~ dnorm(0, 1e-4); between ~ dgamma(0.001, 0.001); within ~ dgamma(0.001, 0.001)
        for (j in 1:30) { theta[j] ~ dnorm(mu, between) }
        for (i in 1:150) { y[i] ~ dnorm(theta[group[i]], within) }
      }`,
      data: { group, y: group.map((j) => effects[j - 1] + random.normal()) },
      monitor: ["mu", "between", "within"],
      iterations: 200_000,
    },
    {
      name: "logistic regression with groups",
      program: `model {
        a ~ dnorm(0, 1e-4); b ~ dnorm(0, 1e-4); sigma ~ dunif(0, 10)
        for (j in 1:30) { u[j] ~ dnorm(0, pow(sigma, -2)) }
        for (i in 1:150) { y[i] ~ dbin(p[i], 5); logit(p[i]) <- a + b * x[i] + u[group[i]] }
      }`,
      data: { group, x, y: group.map((j, i) => drawBinomial(random, 5, inverseLogit(0.5 * x[i] + effects[j - 1]))) },
      monitor: ["a", "b", "sigma"],
      iterations: 20_000,
    },
    {
      name: "censored survival times",
      program: `model {
        a ~ dnorm(0, 1e-2); b ~ dnorm(0, 1e-2); shape ~ dexp(0.1)
        for (i in 1:150) { t[i] ~ dweib(shape, exp(a + b * x[i])); seen[i] ~ dinterval(t[i], 0.1) }
      }`,
      data: { x, t: times.map((t) => (t > 0.1 ? t : "NA")), seen: times.map((t) => Number(t > 0.1)) },
      monitor: ["a", "b", "shape"],
      iterations: 20_000,
    },
    {
      name: "zero-inflated counts (latent labels)",
      program: `model {
        share ~ dbeta(1, 1); a ~ dnorm(0, 1e-2); b ~ dnorm(0, 1e-2)
        for (i in 1:150) { z[i] ~ dbern(share); y[i] ~ dpois(z[i] * exp(a + b * x[i]) + 1e-6) }
      }`,
      data: { x, y: x.map((each) => (random.uniform() < 0.6 ? drawPoisson(random, Math.exp(0.5 + 0.5 * each)) : 0)) },
      monitor: ["share", "a", "b"],
      iterations: 20_000,
    },
  ];
}
