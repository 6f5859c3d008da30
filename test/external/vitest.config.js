import { basename } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const LONGEST_FIRST = [
  "package",
  "live-webkit",
  "live-firefox",
  "live-tutorials",
  "jupyterlab",
  "exports",
  "live-work",
];

/** The long files start first, so that the short ones keep both cores busy to the end. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => LONGEST_FIRST.toReversed().indexOf(basename(moduleId, ".test.ts"));
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a));
  }
}

// These tests start browsers, servers and installs, so only two files run at a time.
export default defineConfig({
  test: {
    include: ["test/external/**/*.test.ts"],
    maxWorkers: 2,
    // Loading the kernel's sources anew would cost each file several seconds.
    isolate: false,
    sequence: { sequencer: LongestFirst },
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 120_000, interval: 250 } },
  },
});
