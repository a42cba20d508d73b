import type { Target } from "../../model/target.js";
import { isPossible } from "../../sampler/path.js";
import type { Evaluate } from "../replay.js";
import type { Cloud } from "./draws.js";
import { hasValley } from "./valley.js";

/** Two clouds overlap unless some coordinate's means differ by this many times the sum of its sds. */
const APART = 2;

type Place = Pick<Cloud, "mean" | "sd">;

export function areApart(a: Place, b: Place): boolean {
  return a.mean.some((mean, k) => Math.abs(mean - b.mean[k]) > APART * (a.sd[k] + b.sd[k]));
}

/**
 * For each cloud, the first of those in the same mode. Chains that have not met may still lie on one ridge, so clouds
 * that are apart are in different modes only if a valley parts their means. The first `known` are modes already.
 */
export function groupClouds({ coordinates }: Target, clouds: Place[], known: number, evaluate: Evaluate): number[] {
  const heightAt = (point: Float64Array): number => {
    const density = evaluate(point.map((value, k) => (coordinates[k].kind === "integer" ? Math.round(value) : value)));
    return isPossible(density) ? density.logPrior - density.potential : -Infinity;
  };
  const groups = Array.from({ length: known }, (_, i) => i);
  for (let i = known; i < clouds.length; i++) {
    const cloud = clouds[i];
    const overlapping = clouds.findIndex((other, j) => j < i && !areApart(cloud, other));
    const joined =
      groups[overlapping] ?? [...new Set(groups)].find((g) => !hasValley(clouds[g].mean, cloud.mean, heightAt));
    groups.push(joined ?? i);
  }
  return groups;
}
