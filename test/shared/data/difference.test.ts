import { expect, it } from "vitest";
import { dataDifference } from "../../../shared/data/difference.js";
import type { DataOptions } from "../../../shared/data/options.js";
import { readData } from "../../../shared/data/read.js";

const TABLE = "id,rain,temp,y\n1,2,3,0.5\n2,4,5,\n";
const read = (options: DataOptions, text = TABLE, name = "d.csv") =>
  readData([{ name, bytes: Buffer.from(text) }], options);

it.each<[DataOptions, DataOptions, string]>([
  [{ set: { K: 3 } }, { set: { K: 4 } }, "with --set K=3, not --set K=4"],
  [{ set: { K: [1, 2] } }, {}, "with --set K=[1,2]"],
  [{}, { set: { K: 4 } }, "without --set K=4"],
  [{ matrix: { X: ["rain", "temp"] } }, { matrix: { X: ["rain"] } }, "with --matrix X=rain,temp, not --matrix X=rain"],
  [{ text: ["id"] }, {}, 'with "id" read as text, not as numbers (--text)'],
  [{}, { text: ["id"] }, 'with "id" read as numbers, not as text (--text)'],
  [{}, { missing: "drop" }, "with --missing error, not drop"],
  [{ missing: "drop" }, { missing: "keep" }, "with --missing drop, not keep"],
  [
    { missing: "keep", set: { K: 1 } },
    { set: { K: 2 } },
    "with --missing keep, not error; with --set K=1, not --set K=2",
  ],
])("names the options, from %j to %j", async (stored, asked, text) => {
  expect(dataDifference(await read(stored), await read(asked, TABLE, "renamed.csv"))).toBe(text);
});

it("names the columns that differ in the files, beside any option", async () => {
  const asked = await read({ set: { K: 4 } }, "id,rain,wind,y\n1,2,3,0.5\n2,9,5,\n");
  expect(dataDifference(await read({ set: { K: 3 } }), asked)).toBe(
    'on other data (it has other values of "rain", "temp" as well, no "wind"), and with --set K=3, not --set K=4',
  );
});

it("does not blame --missing for a gap that was filled in", async () => {
  const filled = await read({}, TABLE.replace("5,\n", "5,1\n"));
  expect(dataDifference(await read({}), filled)).toBe('on other data (it has other values of "y")');
});
