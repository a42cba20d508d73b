import type { Command } from "commander";
import { MODEL_FILE } from "../compiler/model-file.js";
import { InputError } from "../shared/errors.js";
import { shellWord } from "./terminal.js";

const DATA_FILE = /\.(csv|tsv|json|txt)$/i;

/** What other tools call our flags. Commander itself finds those that are only misspelt. */
const OTHER_NAMES: Record<string, string[]> = {
  "--data": ["-d", "--input", "--csv"],
  "--out": ["-o", "--output-dir", "--resume"],
  "--workers": ["-j", "-w", "--threads", "--cores", "--jobs", "--chains"],
  "--precision": ["-p", "--delta", "--iter", "--iterations", "--samples", "--tours"],
  "--confidence": ["--alpha"],
  "--budget": ["--max-dollars"],
  "--max-dollars": ["--budget"],
  "--version": ["-v", "version"],
};

function meantBy(word: string, command: Command): string | undefined {
  if (!command.parent && MODEL_FILE.test(word)) return `nrst run ${shellWord(word)}`;
  const [name] = word.split("=");
  return command.options.find(({ long = "" }) => OTHER_NAMES[long]?.includes(name))?.long;
}

function withSuggestion(message: string, command: Command): string {
  const [complaint, word] = /^.*?unknown (?:option|command) '(.*)'$/m.exec(message) ?? [];
  const meant = word && meantBy(word, command);
  return meant ? `${complaint}\n(Did you mean ${meant}?)\n` : message;
}

/** Commander would take `--out --json` for a folder named "--json", and an unset shell variable for one named "". */
function refuseMissingValues(command: Command): void {
  if (command.getOptionValue("out") === "")
    throw new InputError("--out is empty. Name a folder, or leave the flag out.");
  for (const option of command.options) {
    const values: unknown[] = [command.getOptionValue(option.attributeName())].flat();
    const flag = values.find((value) => typeof value === "string" && value.startsWith("--"));
    if (flag) throw new InputError(`${option.long} has no value: it is followed by ${flag}. Write ${option.flags}.`);
  }
}

function refuseExtraArguments(command: Command): void {
  const { registeredArguments: expected, args, options } = command;
  const extra = expected.at(-1)?.variadic ? undefined : args[expected.length];
  if (extra === undefined) return;
  const data = options.some(({ long }) => long === "--data") && args.findLast((word) => DATA_FILE.test(word));
  const way = data
    ? `Each data file goes after a --data of its own: --data ${shellWord(data)}`
    : "Put quotes around a path that has spaces.";
  throw new InputError(
    `too many arguments: ${command.name()} takes one ${expected[0].name()}, but ${shellWord(extra)} follows ${shellWord(args[0])}. ${way}`,
  );
}

/** Makes a program and its commands answer common mistakes in usage with a hint at what was meant. */
export function addUsageHints(program: Command): Command {
  for (const command of [program, ...program.commands]) {
    command.allowExcessArguments().configureOutput({
      outputError: (text, write) => write(withSuggestion(text, command).replace(/^error:/, "nrst:")),
    });
  }
  return program.hook("preAction", (_, command) => {
    refuseMissingValues(command);
    refuseExtraArguments(command);
  });
}
