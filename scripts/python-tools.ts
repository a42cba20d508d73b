import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The path of a command in one of the project's virtual environments, which is made and filled on first use. */
export function pythonTool(name: "python" | "cfn-lint", list = "emulator-requirements.txt", folder = ".venv"): string {
  const venv = fileURLToPath(new URL(`../${folder}`, import.meta.url));
  const bin = join(venv, process.platform === "win32" ? "Scripts" : "bin");
  const requirements = fileURLToPath(new URL(list, import.meta.url));
  const wanted = readFileSync(requirements, "utf8");
  const stamp = join(venv, list);
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    console.error(`Installing ${wanted.trim().split("\n").join(" and ")} into ${venv}`);
    // Always, because an attempt that failed leaves the folder without pip.
    execFileSync("python3", ["-m", "venv", venv], { stdio: "inherit" });
    execFileSync(join(bin, "python"), ["-m", "pip", "install", "--quiet", "-r", requirements], { stdio: "inherit" });
    writeFileSync(stamp, wanted);
  }
  return join(bin, name);
}
