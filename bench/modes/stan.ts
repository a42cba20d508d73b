// A landscape with no flags as a Stan program and its data.
import type { Data } from "../../shared/model/target.js";
import { type Landscape, logPeak } from "./landscape.js";

export function stanProgram(prior: Landscape["prior"]): string {
  return `functions {
  vector log_terms(vector t, array[] vector center, array[] vector long_axis, array[] vector thin_axis, vector width,
                   vector long_width, vector thin_width, vector bend, vector degrees, vector log_peak) {
    int D = rows(t);
    vector[size(center)] terms;
    for (k in 1:size(center)) {
      real squares = 0;
      real on_long = 0;
      real on_thin = 0;
      for (j in 1:D) {
        real gap = t[j] - center[k, j];
        squares += gap * gap;
        on_long += gap * long_axis[k, j];
        on_thin += gap * thin_axis[k, j];
      }
      real u = on_long / long_width[k];
      real v = on_thin / thin_width[k] - bend[k] * u * u;
      real q = u * u + v * v;
      if (D > 2) q += fmax(0, squares - square(on_long) - square(on_thin)) / square(width[k]);
      terms[k] = log_peak[k] - 0.5 * (degrees[k] == 0 ? q : (degrees[k] + D) * log1p(q / degrees[k]));
    }
    return terms;
  }
}
data {
  int<lower=2> D;
  int<lower=1> K;
  int<lower=0> P;
  vector[D] origin, unit;
  array[K] vector[D] center, long_axis, thin_axis;
  vector[K] width, long_width, thin_width, bend, degrees, log_peak;
  array[P] int<lower=1, upper=K> probe;
}
transformed data {
  vector[D] low = origin - unit;
  vector[D] high = origin + unit;
}
parameters {
  vector${prior === "box" ? "<lower=low, upper=high>" : ""}[D] x;
}
model {
  x ~ ${prior === "box" ? "uniform(low, high)" : "normal(origin, unit)"};
  target += log_sum_exp(${TERMS});
}
generated quantities {
  array[P] int inMode;
  {
    int k = categorical_rng(softmax(${TERMS}));
    for (p in 1:P) inMode[p] = k == probe[p];
  }
}
`;
}

const TERMS =
  "log_terms((x - origin) ./ unit, center, long_axis, thin_axis, width, long_width, thin_width, bend, degrees, log_peak)";

export function stanData({ origin, unit, modes }: Landscape, probes: number[]): Data {
  return {
    D: origin.length,
    K: modes.length,
    P: probes.length,
    origin,
    unit,
    center: modes.map((mode) => mode.center),
    long_axis: modes.map((mode) => mode.long),
    thin_axis: modes.map((mode) => mode.thin),
    width: modes.map((mode) => mode.width),
    long_width: modes.map((mode) => mode.longWidth),
    thin_width: modes.map((mode) => mode.thinWidth),
    bend: modes.map((mode) => mode.bend),
    degrees: modes.map((mode) => mode.degrees),
    log_peak: modes.map(logPeak),
    probe: probes.map((mode) => mode + 1),
  };
}
