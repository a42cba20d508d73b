import { expect, it } from "vitest";
import { workbook } from "../shared/data/workbooks.js";
import { account, begin, complete, data, job, stored } from "./harness.js";

it("reads a sheet in S3 for a schedule's firing, and drops its gaps", async () => {
  const rows = [["y", "sigma"], [3, null], ...data.y.map((y, i) => [y, data.sigma[i]])];
  account.objects.set("lab/schools.xlsx", workbook({ Notes: { rows: [["none"]] }, Schools: { rows } }));
  const input = {
    data: "s3://lab/schools.xlsx",
    sheet: "Schools",
    latest: "daily",
    scheduledAt: "2030-01-01T00:00:00Z",
  };
  const dropped = await complete(await begin("firing", { ...job, ...input, missing: "drop" }));
  expect(dropped.logEvidence).toEqual((await complete(await begin("clean", job))).logEvidence);
  expect(stored(`runs/${dropped.id}/result.json`).run.data.tables).toMatchObject([{ rows: 9, dropped: { rows: 1 } }]);
});

it("pins what text, set and matrix make of R's dump in S3", async () => {
  account.objects.set("lab/a.R", Buffer.from("y <- c(1, 2)\nid <- 7:8"));
  await begin("made", { ...job, data: "s3://lab/a.R", text: "id", set: { K: 3 }, matrix: { X: ["1", "y"] } });
  expect(stored("runs/made/data.json").content).toMatchObject({
    id: ["7", "8"],
    K: 3,
    X: [
      [1, 1],
      [1, 2],
    ],
  });
});

it.each([
  [{ ...job, missing: "skip" }, /"missing" must be/],
  [{ id: "made", missing: "drop" }, /names no "model"/],
])("refuses %j", async (input, cause) => {
  expect(await complete(await begin("bad", input))).toMatchObject({
    error: "InputError",
    cause: expect.stringMatching(cause),
  });
});
