import { defineConfig } from "vitest/config";

const FULL = ["test/**/*.full.test.ts", "test/agents/*.test.ts"];
const project = (test) => ({ extends: true, test });

export default defineConfig({
  // The workflow parser names source maps that it does not ship, and Vite would warn of each.
  logLevel: "error",
  test: {
    projects: [
      project({
        name: "quick",
        include: ["test/**/*.test.ts"],
        exclude: [...FULL, "**/node_modules/**"],
        globalSetup: "test/support/name-full-tests.ts",
        testTimeout: 90_000,
      }),
      project({
        name: "full",
        include: FULL,
        globalSetup: ["test/support/install-programs.ts", "test/support/gitea-server.ts"],
        testTimeout: 240_000,
      }),
    ],
    // It imports JSON in a way that Node refuses.
    server: { deps: { inline: [/@actions\/(workflow-parser|expressions)/] } },
    // Most tests wait for child processes, so there are more workers than cores.
    maxWorkers: 3,
    isolate: false,
    hookTimeout: 60_000,
  },
});
