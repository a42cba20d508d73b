import { expect, test } from "vitest";
import { modesSection } from "../../../report/modes-section.js";
import { modesTable } from "../../../shared/analysis/modes-table.js";
import { searchText } from "../../../shared/analysis/search-text.js";

const SEARCH = { starts: 40_000, modesFound: 3, smallestBasin: 0.000075, isComplete: true, isCutShort: false };

test.each([
  [{}, "3 peaks from 40,000 starts; a mode that draws 1 in 13,000 of the prior is found 95% of the time"],
  [{ smallestBasin: 1 / 12_990 }, "1 in 12,000 of"],
  [{ smallestBasin: 1e-4, modesFound: 1 }, "1 peak from 40,000 starts; a mode that draws 1 in 10,000 of"],
  [{ standInFor: ["mu"] }, "1 in 13,000 of the starts (which follow a wide stand-in, not a prior, for mu) is found"],
  [{ standInFor: [..."abcde"] }, "for a, b, c and 2 more)"],
  [{ isCutShort: true }, "starts, which used up the budget for this model; a mode"],
  [{ isComplete: false, smallestBasin: 1 }, "still turning up; no small mode is sure to have been found"],
])("the search's line with %o", (change, text) => expect(searchText({ ...SEARCH, ...change }, {})).toContain(text));

test("no search claims no reach", () => {
  expect(searchText(undefined, { search: 0 })).toMatch(/^turned off .* not known/);
  expect(searchText(undefined, {})).toMatch(/^none in this run.* not known/);
});

const modeOf = (mean, at, name = "apart") => ({
  weight: { mean, mcse: 0.012 },
  means: { shared: 1, [name]: at },
  sds: { shared: 1, [name]: 0.25 },
});
const MOST = { rows: 2, quantities: 4 };

test("the table shows what tells modes apart, and says what it leaves out", () => {
  expect(modesTable([modeOf(0.5, -3), modeOf(0.3, 3), modeOf(0.15, 9)], MOST)).toEqual({
    names: ["apart"],
    rows: [
      { weight: "0.500 ± 0.012", cells: [{ mean: "-3.00", sd: "0.25" }] },
      { weight: "0.300 ± 0.012", cells: [{ mean: "3.00", sd: "0.25" }] },
    ],
    omissions: [
      expect.stringMatching(/1 more, with a weight of 0.15/),
      expect.stringMatching(/0.050 lies in no listed/),
    ],
  });
});

test("one mode has a table only if it lacks some of the weight", () => {
  expect(modesTable([modeOf(1, 0)], MOST)).toBeUndefined();
  expect(modesTable(undefined, MOST)).toBeUndefined();
  expect(modesTable([modeOf(0.9, 0)], MOST).omissions).toHaveLength(1);
  expect(modesTable([], MOST).rows).toEqual([]);
});

test("a name stays text in the report", () => {
  const name = "<img src=x>";
  const { text } = modesSection({ modes: [modeOf(0.5, -3, name), modeOf(0.5, 3, name)], search: SEARCH }, {});
  expect(text).toContain("&lt;img src=x&gt;");
  expect(text).not.toContain(name);
});
