// WebKitGTK's MiniBrowser, through its WebDriver. It has no headless mode, so it gets a screen of its own from Xvfb.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { pathToFileURL } from "node:url";
import { vi } from "vitest";
import { programPath } from "./browser.js";
import type { OtherBrowser } from "./other-browsers.js";

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export async function launchWebKit(): Promise<OtherBrowser> {
  const programs: ChildProcess[] = [];
  const start = (name: string, args: string[], env = {}) => {
    const options = { env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "ignore"] as const };
    programs.unshift(spawn(programPath(name, [name]), args, options));
    return programs[0];
  };
  const [screen] = await once(
    start("Xvfb", "-displayfd 1 -screen 0 1100x1000x24 -nolisten tcp".split(" ")).stdout!,
    "data",
  );
  const port = await freePort();
  start("WebKitWebDriver", [`--port=${port}`], {
    DISPLAY: `:${String(screen).trim()}`,
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  });
  const call = async (method: string, path: string, body?: object) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  };
  const end = () => programs.forEach((program) => program.kill());
  try {
    await vi.waitFor(() => call("GET", "/status"), { timeout: 60_000 });
    const session = `/session/${(await call("POST", "/session", { capabilities: {} })).sessionId}`;
    return {
      goto: (path) => call("POST", `${session}/url`, { url: pathToFileURL(path).href }),
      evaluate: (expression) => call("POST", `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
      close: () => call("DELETE", session).finally(end),
    };
  } catch (error) {
    end();
    throw error;
  }
}
