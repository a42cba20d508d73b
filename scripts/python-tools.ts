import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const VENV = fileURLToPath(new URL("../.venv", import.meta.url));
const BIN = join(VENV, process.platform === "win32" ? "Scripts" : "bin");

/** The path of a command in the project's virtual environment, which is made and filled on first use. */
export function pythonTool(name: "python" | "cfn-lint", list = "emulator-requirements.txt"): string {
  const requirements = fileURLToPath(new URL(list, import.meta.url));
  const wanted = readFileSync(requirements, "utf8");
  const stamp = join(VENV, list);
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    console.error(`Installing ${wanted.trim().split("\n").join(" and ")} into ${VENV}`);
    // Always, because an attempt that failed leaves the folder without pip.
    execFileSync("python3", ["-m", "venv", VENV], { stdio: "inherit" });
    execFileSync(join(BIN, "python"), ["-m", "pip", "install", "--quiet", "-r", requirements], { stdio: "inherit" });
    writeFileSync(stamp, wanted);
  }
  return join(BIN, name);
}
