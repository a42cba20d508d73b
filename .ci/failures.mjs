// Lists the failed tests in a JSON report of Vitest, each with the start of its message.
import { readFileSync } from "node:fs";
import { relative } from "node:path";

const MESSAGE_LINES = 8;

for (const { name, assertionResults } of JSON.parse(readFileSync(process.argv[2], "utf8")).testResults) {
  for (const { status, fullName, failureMessages } of assertionResults) {
    if (status !== "failed") continue;
    console.log(`FAILED ${relative(".", name)}: ${fullName}`);
    for (const line of failureMessages.join("\n").split("\n", MESSAGE_LINES)) console.log(`  ${line}`);
  }
}
