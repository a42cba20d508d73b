// The product of two normal factors N(m₁, σ₁) and N(m₂, σ₂) is normal. With s the first one's share of the precision,
// its mean is s·m₁ + (1 − s)·m₂ and its sd is σ₁·√s. The map, its fit and its linearization all take the law from here.

/** s, given the ratio σ₁/σ₂. */
export function firstShare(ratio: number): number {
  return 1 / (1 + ratio * ratio);
}

export function meanOfFactors(share: number, ratio: number, firstMean: number, secondMean: number): number {
  return share * (firstMean + ratio * ratio * secondMean);
}

/** A wider factor loses share, which moves the mean towards the other one's. */
function throughShare(share: number, gap: number, ofFirstMean: number): number {
  return 2 * ofFirstMean * (1 - share) * gap;
}

/**
 * The derivative of some function of the law with respect to log σ₁. `gap` is m₁ − m₂. `ofFirstMean` is its derivative
 * with respect to m₁, which is s times that with respect to the law's mean, and `ofLogScale` that for the law's log sd.
 */
export function ofFirstLogScale(share: number, gap: number, ofFirstMean: number, ofLogScale: number): number {
  return ofLogScale * share - throughShare(share, gap, ofFirstMean);
}

/** The same for log σ₂. */
export function ofSecondLogScale(share: number, gap: number, ofFirstMean: number, ofLogScale: number): number {
  return ofLogScale * (1 - share) + throughShare(share, gap, ofFirstMean);
}
