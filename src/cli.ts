#!/usr/bin/env node
import * as z from "zod";
import { main } from "./cli/program.js";

// Most schemas are used once or twice, which does not repay compiling them.
z.config({ jitless: true });

const { argv, env, stdout, stderr } = process;

process.exitCode = await main(argv.slice(2), {
  cwd: process.cwd(),
  env,
  stdout,
  stderr,
  now: Date.now,
  // Opening it costs time, and few commands read it.
  get stdin() {
    return process.stdin;
  },
});
