import { beforeAll, describe, expect, it } from "vitest";
import { readData } from "../../../shared/data/read.js";
import type { Model } from "../../../shared/model/target.js";
import { compile, ONE_PARAMETER, quantitiesAt } from "./programs.js";

describe("data in Stan's layout", () => {
  const GOOD = {
    N: 2,
    k: [1, 3],
    m: [
      [1, 2],
      [3, 4],
    ],
    p: [0.4, 0.6],
    pair: { 1: 0.5, 2: [7] },
    one: 9,
  };
  let model: Model;
  beforeAll(async () => {
    model = await compile(`data {
      int<lower=0> N;
      array[N] int<lower=1, upper=3> k;
      matrix[N, 2] m;
      simplex[2] p;
      tuple(real<lower=0>, array[1] int) pair;
      vector[1] one;
      array[0, 3] real empty;
    }
    transformed data { if (m[1, 1] == 0) reject("m starts with ", m[1]); }
    ${ONE_PARAMETER}
    generated quantities { real total = m[2, 1] + pair.2[1] + one[1]; }`);
  });

  it("are read by rows, with R's bare number for an array of one and nothing for an empty one", () => {
    expect(quantitiesAt(model.bind(GOOD), [0]).total).toBe(19);
  });

  it.each([
    [{ N: undefined, n: 2 }, /line 2 .*no "N". They have .*"k".*Is it "n"/],
    [{ N: -1 }, /line 2 .*N is -1, but is declared to be at least 0/],
    [{ k: [1, 4] }, /line 3 .*k\[2\] is 4, but is declared to be at most 3/],
    [{ k: [1, 2.5] }, /k\[2\] is 2.5, but is declared as an int/],
    [{ k: [1, 2, 3] }, /k has 3 values, but is declared with size 2/],
    [{ p: ["a", "b"] }, /p\[1\] is "a".*Code text as numbers/],
    [{ m: [[1, 2], [3]] }, /line 4 .*m\[2\] has 1 values, but is declared with size 2/],
    [{ p: [0.5, 0.6] }, /p is \[0.5, 0.6\], which is not a valid simplex/],
    [{ pair: { 1: -1, 2: [7] } }, /pair.1 is -1/],
    [
      {
        m: [
          [0, 2],
          [3, 4],
        ],
      },
      /line 10 .*m starts with \[0, 2\]/,
    ],
  ])("are refused with %j", (change, message) => {
    expect(() => model.bind(JSON.parse(JSON.stringify({ ...GOOD, ...change })))).toThrow(
      expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
    );
  });
});

describe("a table", () => {
  let model: Model;
  const bindCsv = async (text: string) => model.bind(await readData([{ name: "d.csv", bytes: Buffer.from(text) }]));
  beforeAll(async () => {
    model = await compile(`data { int N; int J; vector[N] y; array[N] int<upper=J> group; } ${ONE_PARAMETER}
      generated quantities { int rows = N; int groups = J; }`);
  });

  it("gives the size of its columns, and a constant that fills a column", async () => {
    const target = await bindCsv("y,group,J,note\n1.5,1,4,\n2.5,2,4,x\n3.5,2,4,\n");
    expect(quantitiesAt(target, [0])).toMatchObject({ rows: 3, groups: 4 });
  });

  it("gives no size that is in doubt", async () => {
    await expect(bindCsv("y,group\n1.5,1\n2.5,2\n")).rejects.toThrow(/no "J"/);
    expect(() => model.bind({ J: 2, y: [1], group: [1] })).toThrow(/no "N"/);
  });

  it("has an empty cell named by its line", async () => {
    await expect(bindCsv("y,group,J\n1.5,1,2\n,2,2\n3,1,2\n")).rejects.toThrow(/^d.csv, line 3: "y" is empty/);
  });
});
