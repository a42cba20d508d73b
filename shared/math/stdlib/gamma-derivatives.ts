// Apart from erf.ts because a bundler cannot drop the unused parts of either from a model.
export { default as digamma } from "@stdlib/math-base-special-digamma";
export { default as trigamma } from "@stdlib/math-base-special-trigamma";
