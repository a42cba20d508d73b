import { join } from "node:path";
import { writeStarter } from "../runner/starter.js";
import { shellWord } from "./terminal.js";

export function initCommand(folder = "."): void {
  const { model, data } = writeStarter(folder);
  const out = join(folder, "runs/first");
  const inputs = `${shellWord(model)} --data ${shellWord(data)}`;
  // Installed in a project, the command is not on the PATH.
  const nrst = process.env.npm_command === "exec" ? "npx nrst" : "nrst";
  process.stdout.write(
    `Wrote ${shellWord(model)} and ${shellWord(data)}. Next:\n\n  ${nrst} check ${inputs}\n  ${nrst} run ${inputs} --out ${shellWord(out)}\n`,
  );
}
