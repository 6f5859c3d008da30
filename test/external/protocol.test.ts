import { join } from "node:path";
import { expect, test } from "vitest";
import { epm, privateJupyter, python, ROOT, run, temporaryFolder } from "./support/tools.js";

const folder = temporaryFolder();

test("the kernel passes every test of jupyter_kernel_test, with none skipped", async () => {
  const place = { cwd: folder, env: privateJupyter(folder) };
  await epm(["install"], place);
  const report = await run(python(), [join(ROOT, "test/external/kernel_protocol.py")], place);
  expect(report).toMatch(/\nRan 1[3-9] tests .*\n\nOK\n/);
});
