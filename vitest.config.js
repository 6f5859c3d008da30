import { defineConfig } from "vitest/config";

// Tests under test/external need Jupyter, a browser or Pyomo, and have a configuration of their own.
export default defineConfig({
  test: { include: ["test/**/*.test.ts"], exclude: ["test/external/**"], testTimeout: 120_000, hookTimeout: 120_000 },
});
