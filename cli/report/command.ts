import { join } from "node:path";
import { REPORT_FILE } from "../../report/file.js";
import { reportPage } from "../../report/page.js";
import { openFolder } from "../../runner/folder/open-folder.js";
import { FolderStore } from "../../runner/folder/store.js";
import { printable } from "../terminal.js";

export async function reportCommand(path: string, { quantities }: { quantities?: string[] }): Promise<void> {
  const run = await openFolder(path);
  await new FolderStore(run.folder).put(REPORT_FILE, reportPage(run, quantities));
  process.stdout.write(`${printable(join(run.folder, REPORT_FILE))}\n`);
}
