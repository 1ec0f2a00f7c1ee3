import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    globalSetup: "test/support/global-setup.ts",
    // Generous, because these only end a hung test: no test asserts on time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than the cores, since many tests wait on another process.
    maxWorkers: availableParallelism() + 1,
  },
});
