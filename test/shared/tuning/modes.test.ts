import { expect, test } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { Mixture } from "../../../shared/sampler/references/mixture.js";
import { fitCluster } from "../../../shared/tuning/fit/cluster.js";
import { modeFinder, NO_MODE, partitionOf } from "../../../shared/tuning/modes/partition.js";

const random = randomStream(1, "modes");
const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));
const around = (center, sd = 1, count = 300) => listOf(count, () => center.map((at) => at + sd * random.normal()));

/** Cuts points into pieces at some values of a function of them. */
function pieces(points, cuts, of = (x) => x[0]) {
  const edges = [-Infinity, ...cuts, Infinity];
  return listOf(cuts.length + 1, (i) => points.filter((x) => edges[i] <= of(x) && of(x) < edges[i + 1]));
}

/** One component for each list of points, and their partition. */
function divide(clusters, { kinds = [], search, quantityNames = ["x"] } = {}) {
  const coordinates = clusters[0][0].map((_, k) => ({ name: `x${k}`, kind: "real", ...kinds[k] }));
  const ones = new Float64Array(coordinates.length).fill(1);
  const total = clusters.flat().length;
  const mixture = {
    weights: Float64Array.from(clusters, ({ length }) => length / total),
    components: clusters.map(
      (points) =>
        fitCluster(
          points.map((x) => Float64Array.from(x)),
          coordinates,
          ones,
        ).shape,
    ),
  };
  const modes = Array.from(mixture.weights, (share) => ({ share }));
  const partition = partitionOf({ coordinates, quantityNames }, { mixture, modes, search });
  return { ...partition, modeAt: (...x) => modeFinder(new Mixture(mixture), partition)(Float64Array.from(x)) };
}

const INTEGER = { kind: "integer", lower: 0, upper: 100 };
const banana = () => around([0, 0], 1, 3000).map(([u, v]) => [u, u * u + 0.05 * v]);
const funnel = () =>
  around(
    listOf(10, () => 0),
    1,
    6000,
  ).map(([v, ...rest]) => [3 * v, ...rest.map((z) => z * Math.exp(1.5 * v))]);
const ring = () =>
  listOf(2000, () => 2 * Math.PI * random.uniform()).map((angle) =>
    [Math.cos(angle), Math.sin(angle)].map((at) => at + 0.02 * random.normal()),
  );
const cauchy = () => listOf(4000, () => [Math.tan(Math.PI * (random.uniform() - 0.5))]);

test.each([
  ["a banana", () => pieces(banana(), [-1.5, -0.3, 1])],
  ["a funnel", () => pieces(funnel(), [-6, -3, 0, 4])],
  [
    "a plateau",
    () =>
      pieces(
        listOf(2000, () => [random.uniform(), random.uniform()]),
        [0.1, 0.5, 0.8],
      ),
  ],
  [
    "a spike on a slab",
    () => [
      around(
        listOf(10, () => 0),
        0.2,
      ),
      around(
        listOf(10, () => 0),
        0.002,
      ),
    ],
  ],
  ["a ring", () => pieces(ring(), [-2.2, -1.1, 0, 1.1, 2.2], ([x, y]) => Math.atan2(y, x))],
  ["heavy tails", () => pieces(cauchy(), [-100, -20, -4, 4, 20, 100])],
  [
    "a skewed posterior",
    () =>
      pieces(
        listOf(4000, () => [Math.exp(random.normal())]),
        [1, 4, 10],
      ),
  ],
])("%s in pieces is one mode", (_, make) => expect(divide(make()).count).toBe(1));

test("equal normals are two modes 6 sds apart, and one at 4", () => {
  expect(divide([around([0, 0]), around([6, 0])]).count).toBe(2);
  expect(divide([around([0, 0]), around([4, 0])]).count).toBe(1);
});

test("pieces go to their own mode, and a light one between two is no bridge", () => {
  const far = banana().map(([x, y]) => [x + 20, y]);
  const { cells } = divide([...pieces(banana(), [0]), ...pieces(far, [19, 21])]);
  expect(cells.map(({ mode }) => mode)).toEqual([0, 0, 1, 1, 1]);
  expect(divide([around([0], 1, 2000), around([14], 1, 2000), around([7], 4, 20)]).count).toBe(2);
});

test("narrow peaks on a wide hill are modes", () => {
  const { modeAt } = divide([around([0, 0], 5), around([3, 3], 0.05), around([-3, 3], 0.05)]);
  expect(modeAt(3, 3)).not.toBe(modeAt(-3, 3));
});

test("an angle's two ends meet", () => {
  const ends = pieces(
    around([0], 0.2, 1000).map(([x]) => [x < 0 ? x + 2 * Math.PI : x]),
    [Math.PI],
  );
  expect(divide(ends, { kinds: [{ kind: "circular", lower: 0, upper: 2 * Math.PI }] }).count).toBe(1);
  expect(divide(ends).count).toBe(2);
});

test.each([
  ["one component", (clusters) => [clusters.flat()]],
  ["a component for each value", (clusters) => clusters],
])("integers part modes by a gap or by moving the reals, in %s", (_, arrange) => {
  const at = (values, shift) =>
    divide(arrange(values.map((k) => around([shift * k]).map(([x]) => [k, x]))), { kinds: [INTEGER] });
  expect(at([40, 41, 42, 43], 0.5).count).toBe(1);
  expect(at([20, 21, 80], 0).count).toBe(2);
  const flag = at([0, 1], 20);
  expect([flag.count, flag.modeAt(0, 0), flag.modeAt(1, 20)]).toEqual([2, 0, 1]);
});

test("400 components make 200 modes, with means for fewer quantities", () => {
  const clusters = listOf(200, (k) => pieces(around([20 * k, 0, 0, 0], 1, 120), [20 * k])).flat();
  const { cells, quantities } = divide(clusters, { quantityNames: [...listOf(40, (j) => `x[${j}]`), "sigma"] });
  expect(cells.map(({ mode }) => mode)).toEqual(listOf(400, (k) => k >> 1));
  expect(quantities).toEqual([40, ...listOf(10, (j) => j)]);
});

test("a complete search that found fewer modes closes shallow valleys, and with one mode all", () => {
  const clusters = [around([0]), around([7]), around([100])];
  const counted = (modesFound, isComplete) => divide(clusters, { search: { modesFound, isComplete } }).count;
  expect([counted(3, true), counted(2, true), counted(1, true), counted(1, false)]).toEqual([3, 2, 1, 3]);
});

test("a point far from every component is in no mode only if the search was not complete", () => {
  const clusters = [around([0, 0]), around([30, 0])];
  const modesAt = (isComplete) => {
    const { modeAt } = divide(clusters, { search: { modesFound: 2, isComplete } });
    return [modeAt(4, 0), modeAt(30, 3), modeAt(0, 30)];
  };
  expect(modesAt(false)).toEqual([0, 1, NO_MODE]);
  expect(modesAt(true)).toEqual([0, 1, 0]);
});

test("with no mixture, only a complete search can say that there is one mode", () => {
  const counted = (search) => partitionOf({ coordinates: [], quantityNames: [] }, { modes: [], search })?.count;
  expect(counted({ modesFound: 1, isComplete: true })).toBe(1);
  expect(counted({ modesFound: 2, isComplete: true })).toBeUndefined();
  expect(counted({ modesFound: 1, isComplete: false })).toBeUndefined();
  expect(counted(undefined)).toBeUndefined();
});

test("a wide component fitted to the strays of two narrow modes joins neither to the other, nor to a heavy third", () => {
  const [near, far] = [around([6, 3], 0.01, 100), around([12, 9], 0.01, 30)];
  const strays = around([8, 5], 4, 30);
  const { count, modeAt } = divide([around([-4, 3], 0.5, 3000), near, far, strays]);
  expect(count).toBe(3);
  expect(new Set([modeAt(-4, 3), modeAt(6, 3), modeAt(12, 9)]).size).toBe(3);
});
