#!/usr/bin/env node
import { CommanderError } from "commander";
import { errorText } from "../runner/error-text.js";
import { InputError } from "../shared/errors.js";
import { createProgram } from "./commands.js";
import { printableLines, style } from "./terminal.js";

const EXIT_FAILURE = 1;
const EXIT_BAD_INPUT = 2;

function report(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  process.stderr.write(`${style(process.stderr).red("nrst:")} ${printableLines(errorText(error))}\n`);
  return error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILURE;
}

// A reader that stops early, as `head` does, is no failure; nor should a lost terminal end a long run.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE")
    process.exitCode = report(new Error(`Standard output cannot be written (${error.code}).`));
});
process.stderr.on("error", () => {});

createProgram()
  .parseAsync()
  .catch((error) => {
    process.exitCode = report(error);
  });
