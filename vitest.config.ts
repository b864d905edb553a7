import { defineConfig } from "vitest/config";

export default defineConfig({
  // The workflow parser names source maps that it does not ship, and Vite would warn of each.
  logLevel: "error",
  test: {
    include: ["test/**/*.test.ts"],
    // The contract suite needs 700 MB of agents; `npm run test:agents` installs them and runs it.
    exclude: ["test/agents/**", "**/node_modules/**"],
    // It imports JSON in a way that Node refuses.
    server: { deps: { inline: [/@actions\/(workflow-parser|expressions)/] } },
    globalSetup: "test/support/install-runtimes.ts",
    // Most tests wait for child processes, so there are more workers than cores.
    maxWorkers: 3,
    isolate: false,
    testTimeout: 90_000,
    hookTimeout: 60_000,
  },
});
