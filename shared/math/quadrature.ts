/** The nodes reach within 1e-100 or so of the ends. */
const REACH = 5;
const MOST_HALVINGS = 10;

/** Calls `visit` with a node, its distance to the nearer finite end (signed as Stan's `xc`) and its weight. */
type Rule = (t: number, visit: (x: number, toEnd: number, weight: number) => void) => void;

/** The double-exponential substitutions of Takahasi and Mori (1974), by which ends are infinite. */
function ruleFor(a: number, b: number): Rule {
  return (t, visit) => {
    const u = (Math.PI / 2) * Math.sinh(t);
    const du = (Math.PI / 2) * Math.cosh(t);
    if (a === -Infinity && b === Infinity) visit(Math.sinh(u), Number.NaN, du * Math.cosh(u));
    else if (b === Infinity) visit(a + Math.exp(u), Number.NaN, du * Math.exp(u));
    else if (a === -Infinity) visit(b - Math.exp(u), Number.NaN, du * Math.exp(u));
    else {
      const gap = (b - a) / (1 + Math.exp(2 * Math.abs(u)));
      visit(t < 0 ? a + gap : b - gap, t < 0 ? -gap : gap, (0.5 * (b - a) * du) / Math.cosh(u) ** 2);
    }
  };
}

/** The integral from a to b, either of which may be infinite or a singularity. `refuse` hears of a failure. */
export function integral(
  f: (x: number, toEnd: number) => number,
  a: number,
  b: number,
  tolerance: number,
  refuse: (message: string, suspect: boolean) => never,
): number {
  if (a === b) return 0;
  if (!(a < b)) refuse(`an integral runs from ${a} to ${b}, but its lower limit must be the smaller`, true);
  const rule = ruleFor(a, b);
  let total = 0;
  let magnitude = 0;
  let estimate = Number.NaN;
  for (let halvings = 0, step = 1; halvings <= MOST_HALVINGS; halvings++, step /= 2) {
    const [first, stride] = halvings === 0 ? [-REACH, 1] : [step - REACH, 2 * step];
    for (let t = first; t <= REACH; t += stride) {
      rule(t, (x, toEnd, weight) => {
        const term = f(x, toEnd) * weight;
        // Next to an end, the integrand may overflow or be met at its singularity.
        if (!Number.isFinite(term) && Math.abs(t) > 2) return;
        total += term;
        magnitude += Math.abs(term);
      });
    }
    if (!Number.isFinite(total)) refuse(`an integrand is ${total} inside its limits`, true);
    const change = Math.abs(total * step - estimate);
    estimate = total * step;
    // Nothing but zeros may be a narrow peak between the nodes.
    const settled = magnitude > 0 ? halvings >= 3 && change <= tolerance * magnitude * step : halvings >= 7;
    if (settled) return estimate;
  }
  return refuse("an integral did not reach its tolerance", true);
}
