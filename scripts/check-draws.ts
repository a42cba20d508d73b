/**
 * Checks that ArviZ and R's posterior package load draws.csv and the chains, that their means agree with result.json,
 * and that the chains have an R-hat near 1.
 * ArviZ is installed into .venv. R is not: on Debian, `apt-get install r-cran-posterior`.
 */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "../index.js";
import { CHAIN_KEYS, KEYS } from "../shared/run/stored/layout.js";
import { pythonTool } from "./python-tools.js";

const TOLERANCE = 4;
const MAX_R_HAT = 1.02;
const EXAMPLES = fileURLToPath(new URL("../examples", import.meta.url));

/** Each prints one line a quantity: its name with indices from 0, its mean, the standard error of that, and R-hat. */
const ARVIZ = `
import sys, arviz
table = arviz.summary(arviz.from_cmdstan(sys.argv[1:]), round_to="none")
for name, row in table.iterrows(): print(name, row["mean"], row["mcse_mean"], row["r_hat"])`;

const POSTERIOR = `
draws <- posterior::as_draws_list(lapply(commandArgs(TRUE), function(file) as.list(read.csv(file, comment.char = "#")[-(1:2)])))
table <- posterior::summarise_draws(draws, "mean", "mcse_mean", "rhat")
parts <- strsplit(table$variable, ".", fixed = TRUE)
names <- sapply(parts, function(p) if (length(p) == 1) p else sprintf("%s[%d]", p[1], as.integer(p[2]) - 1))
writeLines(sprintf("%s %.17g %.17g %.17g", names, as.numeric(table$mean), as.numeric(table$mcse_mean), as.numeric(table$rhat)))`;

const folder = mkdtempSync(join(tmpdir(), "nrst-draws-"));
try {
  const { quantities } = await run({
    model: join(EXAMPLES, "eight-schools.ts"),
    data: join(EXAMPLES, "eight-schools.json"),
    out: folder,
    precision: 0.05,
  });
  const readers = [
    { reader: "ArviZ", program: pythonTool("python", "draws-requirements.txt"), args: ["-W", "ignore", "-c", ARVIZ] },
    { reader: "posterior", program: "Rscript", args: ["-e", POSTERIOR.trim().replaceAll("\n", "; ")] },
  ];
  const trials = readers.flatMap((reader) => [[KEYS.draws], CHAIN_KEYS].map((files) => ({ ...reader, files })));
  for (const { reader, program, args, files } of trials) {
    const output = execFileSync(program, [...args, ...files.map((file) => join(folder, file))], { encoding: "utf8" });
    const rows = output
      .trim()
      .split("\n")
      .map((line) => line.split(" "));
    const theirs = new Map(rows.map(([name, mean, mcse]) => [name, { mean: Number(mean), mcse: Number(mcse) }]));
    const gaps = Object.entries(quantities).map(([name, ours]) => {
      const { mean = Number.NaN, mcse = Number.NaN } = theirs.get(name) ?? {};
      // A reader's wide error must not pass for agreement.
      return Math.abs(mean - ours.mean) / Math.min(mcse, ours.sd / 20);
    });
    const worst = Math.max(...gaps);
    const rHat = Math.max(...rows.map((row) => Number(row[3])));
    const agrees = worst < TOLERANCE && theirs.size === gaps.length && (files.length === 1 || rHat < MAX_R_HAT);
    console.log(
      `${reader}, ${files.length} file(s): ${theirs.size} quantities, largest gap ${worst.toFixed(2)} standard errors, ` +
        `R-hat ${rHat.toFixed(3)}: ${agrees ? "agrees" : "DISAGREES"}`,
    );
    if (!agrees) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
