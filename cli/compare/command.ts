import { openFolder } from "../../runner/folder/open-folder.js";
import { FolderStore } from "../../runner/folder/store.js";
import { compareRuns } from "../../shared/analysis/comparison.js";
import { type DataHashes, dataHashesOf } from "../../shared/analysis/data-differences.js";
import { InputError } from "../../shared/errors.js";
import { style } from "../terminal.js";
import { comparisonText } from "./comparison-text.js";

export async function compareCommand(folders: string[], { json }: { json?: boolean }): Promise<void> {
  const runs = [];
  for (const folder of folders) runs.push(await openFolder(folder));
  if (runs.length < 2) throw new InputError("compare needs two runs or more: nrst compare runs/first runs/second");
  const data: DataHashes[] = [];
  if (new Set(runs.map(({ manifest }) => manifest.dataHash)).size > 1) {
    for (const { folder } of runs) {
      const hashes = await dataHashesOf(new FolderStore(folder));
      if (hashes) data.push(hashes);
    }
  }
  const comparison = compareRuns(runs, data);
  const { stdout } = process;
  stdout.write(
    json
      ? `${JSON.stringify(comparison, undefined, 2)}\n`
      : comparisonText(comparison, style(stdout), stdout.columns || 80),
  );
}
