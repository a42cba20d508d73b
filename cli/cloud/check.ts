import { checkStack, type StackCheck } from "../../runner/cloud/check.js";
import { formatCount, formatNumber } from "../../shared/format.js";
import { printable, shellWord } from "../terminal.js";

const rounded = (value: number): number => Number(value.toPrecision(2));

function checkText({
  ok,
  stack,
  run,
  answers,
  concurrency,
  mapSeconds,
  slowdown,
  node,
  cpu,
  dollars,
}: StackCheck): string {
  const rows = [
    ...answers.map(({ name, estimate, mcse, exact, agrees }) => [
      name,
      `${estimate.toFixed(4)} ± ${mcse.toFixed(4)}, ${agrees ? "which agrees with" : "which does NOT agree with"} the exact ${exact.toFixed(4)}`,
    ]),
    ["concurrency", `${formatCount(concurrency)} Lambdas for one run, by the stack's and the account's limits`],
    [
      "a Map",
      mapSeconds === undefined
        ? "not measured, since items were lost"
        : `${rounded(mapSeconds)} s beyond its longest item`,
    ],
    ["a Lambda", `takes ${rounded(slowdown)} times this machine's time (Node ${node.join(", ")} on ${cpu.join(", ")})`],
    ["cost", `about $${formatNumber(dollars, 2)}, as run ${run}`],
  ];
  const map = mapSeconds === undefined ? "" : ` --map-seconds ${rounded(mapSeconds)}`;
  const ending = ok
    ? `${printable(stack)} works. To plan with what was measured:\n` +
      `  nrst plan RUN --concurrency ${concurrency}${map} --slowdown ${rounded(slowdown)}`
    : `${printable(stack)} did not give the known answer. Do not trust its results. ` +
      `To see the run: nrst download ${run} --cloud ${shellWord(stack)}`;
  return `${rows.map(([label, text]) => label.padEnd(14) + printable(text)).join("\n")}\n\n${ending}`;
}

/** `nrst check --cloud`. A wrong answer is no fault of the user's, so it exits with 1. */
export async function checkStackCommand(stack: string, flags: { json?: boolean }): Promise<void> {
  if (process.stderr.isTTY) process.stderr.write("Running a known model on the stack, which costs 5 cents at most.\n");
  const check = await checkStack(stack);
  process.stdout.write(`${flags.json ? JSON.stringify(check, undefined, 2) : checkText(check)}\n`);
  if (!check.ok) process.exitCode = 1;
}
