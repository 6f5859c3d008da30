import { defineConfig } from "vitest/config";

// These tests start browsers, servers and installs, so they run one file at a time.
export default defineConfig({
  test: {
    include: ["test/external/**/*.test.ts"],
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 120_000, interval: 250 } },
  },
});
