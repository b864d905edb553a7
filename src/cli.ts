#!/usr/bin/env node
import { main } from "./commands/program.js";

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
