import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/dogfood/dogfood.ts"],
    globalSetup: "test/support/gitea-server.ts",
    testTimeout: 1_800_000,
    hookTimeout: 300_000,
    disableConsoleIntercept: true,
  },
});
