import { describe, expect, it } from "vitest";
import { ProgressBar } from "../../cli/run/progress-bar.js";
import { resultText } from "../../cli/run/result-text.js";
import { shellWord, style, table } from "../../cli/terminal.js";
import { defineModel, normal, run } from "../../index.js";

it("paints a terminal only, and not under NO_COLOR", () => {
  expect(style({ isTTY: true }, {}).bold("a")).toBe("\x1b[1ma\x1b[22m");
  expect(style({ isTTY: true }, { NO_COLOR: "1" }).bold("a")).toBe("a");
  expect(style({ isTTY: false }, {}).bold("a")).toBe("a");
});

it("prints log Z(β) at every level, and says when its start or its end is not the model's", async () => {
  const model = defineModel({
    prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
    logLikelihood: ({ x }) => -8 * x * x,
  });
  const result = await run({ model, precision: 0.3, evidencePath: true, levels: 3 });
  const rows = [...resultText(result, style({}), 80).matchAll(/^[1-3] +(\S+) +(\S+) +(\S+) to (\S+)$/gm)];
  expect(rows).toHaveLength(3);
  for (const [, beta, logZ, from, to] of rows.map((row) => row.map(Number))) {
    expect(to - from).toBeLessThan(0.25);
    expect(Math.abs(logZ + Math.log1p(16 * beta) / 2)).toBeLessThan(to - from);
  }
  expect(resultText(result, style({}), 80)).toMatch(/^log evidence .* MC interval.*prior reference/ms);

  result.run.model.name = "model.stan";
  result.warnings = [{ code: "flat-prior", message: "" }];
  expect(resultText(result, style({}), 80)).toMatch(/starts at a stand-in.*not for comparing.*stand-in reference/s);
});

it("aligns wide characters", () => {
  expect(
    table([
      ["平均", "1"],
      ["abcde", "10"],
    ]),
  ).toEqual(["平均    1", "abcde  10"]);
});

it("quotes a path for the shell", () => expect(shellWord("it's $here")).toBe("'it'\\''s $here'"));

it("keeps the table short and safe with 1,000 quantities and odd names", async () => {
  const model = defineModel({
    prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
    logLikelihood: () => 0,
    quantities: ({ x }) => ({
      many: Array.from({ length: 1000 }, (_, i) => x + i),
      some: Array(20).fill(x),
      "\x1b[2J\nlast": x,
    }),
  });
  const result = await run({ model, precision: 0.5, minEffectiveTours: 50 });
  result.warnings = [{ code: "odd", message: "Look at \x07 it.", quantities: ["x"] }];
  const text = resultText(result, style({}), 80);
  expect(text.split("\n").length).toBeLessThan(60);
  expect(text).toMatch(
    /^x ! .*^\\u001b\[2J\\u000alast .*^some\[19\].*^many\[2\].*and 997 more.*Warning \(odd\): Look at \\u0007 it\./ms,
  );
  expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});

describe("the progress bar", () => {
  /** What a run of 100 s writes, at 1,000 evaluations and 10 tours a second. */
  function writes(isTTY: boolean, seconds: number) {
    const written: string[] = [];
    let now = 0;
    const bar = new ProgressBar({ isTTY, columns: 70, write: (text) => written.push(text) }, () => now, {});
    for (; now <= seconds; now++) {
      const tours = { done: 10 * now, needed: 1000 };
      bar.show({
        stage: "tours",
        round: 5,
        tours,
        evaluations: 1000 * now,
        evaluationsLeft: 1000 * (100 - now),
        fraction: now / 100,
      });
    }
    return written;
  }

  it("redraws one line on a terminal, with the time left", () => {
    expect(writes(true, 25).at(-1)).toBe("\rtours █████░░░░░░░░░░░░░░░ 250 of 1,000, about 75 s left\x1b[K");
  });

  it("says that the run is tuning again after a repair", () => {
    const written: string[] = [];
    const bar = new ProgressBar({ isTTY: true, write: (text) => written.push(text) }, () => 0, {});
    const tours = { done: 0, needed: 0 };
    bar.show({ stage: "tuning", repairs: 1, round: 2, tours, evaluations: 50, evaluationsLeft: 0, fraction: 0 });
    expect(written[0]).toContain("tuning again, round 3");
  });

  it("writes a few plain lines to a log", () => {
    const lines = writes(false, 100);
    expect(lines[0]).toBe("2.0 s: tours, 20 of 1,000, about 98 s left\n");
    expect(lines.length).toBeLessThan(12);
  });
});
