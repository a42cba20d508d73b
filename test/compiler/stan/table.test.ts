import { beforeAll, describe, expect, it } from "vitest";
import { readData } from "../../../shared/data/read.js";
import { labelOf, summaryLines } from "../../../shared/data/summary-text.js";
import { bindModel } from "../../../shared/model/bind-model.js";
import type { Model } from "../../../shared/model/target.js";
import { file } from "../../shared/data/files.js";
import { compile, quantitiesAt } from "./programs.js";

async function bindTables(model, texts: string | string[], options = {}) {
  const target = bindModel(
    model,
    await readData(
      [texts].flat().map((text) => file(text)),
      options,
    ),
  );
  const summary = target.dataSummary();
  return {
    values: quantitiesAt(
      target,
      target.coordinates.map(() => 0),
    ),
    summary,
    lines: summaryLines(summary),
  };
}

describe("a regression with groups, from one table", () => {
  const TABLE = "y,site,rain,temp\n1,south,1,2\n2,north,3,4\nNA,east,5,6\n4,south,7,8\n";
  const OPTIONS = { missing: "drop", matrix: { X: ["rain", "temp"] } };
  let model: Model;
  beforeAll(async () => {
    model = await compile(`data { int N; int J; int K; vector[N] y; array[N] int site; matrix[N, K] X; }
      parameters { vector[J] a; vector[K] b; }
      model { a ~ std_normal(); b ~ std_normal(); for (n in 1:N) y[n] ~ normal(a[site[n]] + X[n] * b, 1); }
      generated quantities { array[N] int code = site; real last = X[N, K]; }`);
  });

  it("codes the text of the rows that are kept, fills in the sizes, and says which level is which", async () => {
    const { values, lines, summary } = await bindTables(model, TABLE, OPTIONS);
    expect(values).toMatchObject({ "code[1]": 2, "code[2]": 1, "code[3]": 2, last: 8 });
    expect(lines).toEqual(
      expect.arrayContaining([
        "N: 3 (filled in)",
        "J: 2 (filled in)",
        "K: 2 (filled in)",
        "site: 3 texts, 2 levels: 1 = north, 2 = south",
      ]),
    );
    expect(["a[2]", "b[2]"].map((name) => labelOf(name, summary))).toEqual(["south", undefined]);
  });

  it("does not guess the number of groups from numbers, and names the flag for what is lacking", async () => {
    const numbered = "y,site,rain,temp\n1,10,1,2\n2,2,3,4\n";
    await expect(bindTables(model, numbered, OPTIONS)).rejects.toThrow(/no "J".*--set J=10.*--text site/);
    expect((await bindTables(model, numbered, { ...OPTIONS, text: ["site"] })).values["code[1]"]).toBe(2);
    await expect(bindTables(model, TABLE, { missing: "drop" })).rejects.toThrow(/no "X".*--matrix X=/);
  });
});

describe("two indices of one size", () => {
  let model: Model;
  beforeAll(async () => {
    model = await compile(`data { int N; int T; array[N] int<lower=1, upper=T> u, v; }
      parameters { vector[T] a; vector[T] b; }
      model { a[u] ~ std_normal(); b[v] ~ std_normal(); a ~ std_normal(); b ~ std_normal(); }
      generated quantities { int first = v[1]; int size = T; }`);
  });

  it("share their levels if they share a label", async () => {
    expect((await bindTables(model, "u,v\nAjax,PSV\nFeyenoord,Ajax\n")).values).toMatchObject({ first: 3, size: 3 });
  });

  it("leave the size in doubt if they share none, and then follow it", async () => {
    const square = "u,v\na,x\nb,y\n";
    await expect(bindTables(model, square)).rejects.toThrow(/"T".*in doubt.*share no level.*--set T=/);
    const apart = await bindTables(model, square, { set: { T: 2 } });
    expect([apart.values.first, labelOf("a[1]", apart.summary), labelOf("b[1]", apart.summary)]).toEqual([1, "a", "x"]);
    expect((await bindTables(model, square, { set: { T: 4 } })).values.first).toBe(3);
  });
});

describe("data with a value for each level", () => {
  const ROWS = "g,y\nb,0\na,1\nb,1\n";
  let model: Model;
  beforeAll(async () => {
    model =
      await compile(`data { int N; int J; array[N] int<lower=1, upper=J> g; vector[J] u; array[N] int<lower=0> y; }
      parameters { real x; } model { x ~ std_normal(); } generated quantities { real first = u[g[1]]; }`);
  });

  it("must be in the order of the codes", async () => {
    expect((await bindTables(model, [ROWS, "name,u\na,5\nb,6\n"])).values.first).toBe(6);
    await expect(bindTables(model, [ROWS, "name,u\nb,6\na,5\n"])).rejects.toThrow(/"u" is in the order of "name"/);
    expect((await bindTables(model, [ROWS, "u\n5\n6\n"])).summary.hints).toEqual([
      expect.stringMatching(/"u" is taken to be in the order/),
    ]);
    await expect(bindTables(model, "g,y,u\nb,0,6\na,1,5\nb,1,6\n")).rejects.toThrow(
      /"u" has 3 rows, but "g" has 2 levels/,
    );
  });

  it("and text is never taken for a count", async () => {
    await expect(bindTables(model, "g,y,u\na,no,1\nb,yes,2\n")).rejects.toThrow(/y\[1\] is "no".*Code text as numbers/);
  });
});
