import type { Density, Gradients, Target } from "./target.js";

/** Has a target keep its `gradientCount`. One without gradients is left as it is, and pays nothing. */
export function countingGradients(target: Target): Target {
  if (!target.hasGradients || target.gradientCount !== undefined) return target;
  const evaluate = target.evaluate.bind(target);
  const counting = Object.assign(target, {
    gradientCount: 0,
    evaluate(x: Float64Array, density: Density, gradients?: Gradients): void {
      if (gradients) counting.gradientCount++;
      evaluate(x, density, gradients);
    },
  });
  return counting;
}

/** Gives `earlier` plus the gradients since this call. Use it within one synchronous stretch: runs may share a target. */
export function gradientMeter(target: Target, earlier = 0): () => number {
  const start = (target.gradientCount ?? 0) - earlier;
  return () => (target.gradientCount ?? 0) - start;
}

/** With no more parameters than this, annealing and slices are quick, and their search reaches much further. */
export const FEW_PARAMETERS = 20;

/** One line for the user of a large model that has no gradients, if the target knows why. */
export function noGradientsNote({ noGradientsBecause, coordinates }: Target): string | undefined {
  if (noGradientsBecause === undefined || coordinates.length <= FEW_PARAMETERS) return undefined;
  const reason = noGradientsBecause.replace(/\.$/, "");
  return `No gradients, so the ${coordinates.length} parameters move by slices, which is slower: ${reason}.`;
}
