#!/usr/bin/env node
import * as z from "zod";
import { EXIT, type Io, printError } from "./cli/io.js";
import { runCli } from "./cli/program.js";
import { PLATFORM_REFUSAL } from "./process/platform.js";
import { catchStrayExceptions } from "./process/stray-exceptions.js";

// Most schemas are used once or twice, which does not repay compiling them.
z.config({ jitless: true });

const { argv, env, stdout, stderr } = process;

catchStrayExceptions((text) => printError({ env, stderr }, text));

const io: Io = {
  cwd: process.cwd(),
  env,
  stdout,
  stderr,
  now: Date.now,
  // Opening it costs time, and few commands read it.
  get stdin() {
    return process.stdin;
  },
};

if (PLATFORM_REFUSAL) printError(io, PLATFORM_REFUSAL);
process.exitCode = PLATFORM_REFUSAL ? EXIT.refused : await runCli(argv.slice(2), io);
