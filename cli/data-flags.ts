import { type Command, Option } from "commander";
import { DATA_SETTINGS, type DataOptions, type DataSettings, splitDataOptions } from "../shared/data/options.js";
import { collect, flagOf } from "./job-flags.js";

/** The flags that name the data and say how to read them, as typed. */
export interface DataFlags extends DataSettings {
  data?: string[];
}

export function addDataFlags(command: Command): Command {
  const repeatable = (flag: string, help: string): Option => new Option(flag, help).argParser(collect);
  for (const option of [
    repeatable("--data <FILE>", "CSV, TSV, .xlsx, JSON, R's dump or WinBUGS's list; give it again to merge several"),
    new Option(
      "--missing <error|drop|keep>",
      "a gap in a used column: stop, drop its row, or pass NaN (default: error)",
    ),
    repeatable("--text <COLUMN>", "keep this column as text, though it has numbers or NA"),
    repeatable("--set <NAME=VALUE>", "a constant, as in K=3"),
    repeatable("--matrix <NAME=COLUMN,…>", "a matrix of these columns, as in X=rain,temp; 1 is a column of ones"),
    new Option("--sheet <NAME>", "the sheet of a workbook (default: the first that has cells)"),
  ]) {
    command.addOption(option.helpGroup("Data:"));
  }
  return command;
}

/** The options for reading the data among a command's, checked. */
export function dataOptionsOf(flags: DataFlags): DataOptions {
  return splitDataOptions(Object.fromEntries(DATA_SETTINGS.map((key) => [key, flags[key]])), flagOf).options;
}
