import { join } from "node:path";
import { FolderStore } from "../folder/store.js";
import { openFolder } from "../folder/stored-run.js";
import { printable } from "../terminal.js";
import { REPORT_FILE } from "./file.js";
import { reportPage } from "./page.js";

export async function reportCommand(path: string, { quantities }: { quantities?: string[] }): Promise<void> {
  const run = await openFolder(path);
  await new FolderStore(run.folder).put(REPORT_FILE, reportPage(run, quantities));
  process.stdout.write(`${printable(join(run.folder, REPORT_FILE))}\n`);
}
