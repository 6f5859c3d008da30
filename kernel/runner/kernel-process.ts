import { spawn } from "node:child_process";
import type { ChildProcess } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { replaceFiles } from "../../lib/platform/node/replace-files.js";
import { KERNEL_SCRIPT } from "../kernelspec.js";
import { killWithChildren } from "../protocol/lifetime.js";
import type { Connection } from "../protocol/wire.js";

const STDERR_TAIL = 8000;
const POLL_MS = 20;

export class KernelDied extends Error {
  override name = "KernelDied";
}

/** A kernel that only this process can reach: on loopback, with a random key that is kept in a private file. */
export class KernelProcess {
  readonly connectionFile: string;
  /** Resolves when the process has ended, for whatever reason. */
  readonly ended: Promise<KernelDied>;
  private readonly child: ChildProcess;
  private readonly privateFolder = mkdtempSync(join(tmpdir(), "epm-kernel-"));

  constructor(cwd: string) {
    this.connectionFile = join(this.privateFolder, "connection.json");
    const connection: Connection = {
      transport: "tcp",
      ip: "127.0.0.1",
      key: randomBytes(32).toString("hex"),
      signature_scheme: "hmac-sha256",
      // The kernel chooses the ports, since one that we found free could be taken before it binds.
      ...{ shell_port: 0, control_port: 0, iopub_port: 0, stdin_port: 0, hb_port: 0 },
    };
    try {
      replaceFiles([[this.connectionFile, JSON.stringify(connection)]], { isPrivate: true });
    } catch (error) {
      rmSync(this.privateFolder, { recursive: true });
      throw error;
    }
    this.child = spawn(process.execPath, [KERNEL_SCRIPT, this.connectionFile], {
      cwd,
      env: { ...process.env, JPY_PARENT_PID: String(process.pid), FORCE_COLOR: undefined },
      stdio: ["ignore", "ignore", "pipe"],
      // A group of its own, so that the programs that cells start end with it.
      detached: process.platform !== "win32",
    });
    let stderr = "";
    this.child.stderr!.on("data", (chunk) => (stderr = (stderr + chunk).slice(-STDERR_TAIL)));
    this.ended = new Promise((resolve) => {
      this.child.on("error", (error) => resolve(new KernelDied(`The kernel could not start: ${error.message}.`)));
      this.child.on("exit", async (code, signal) => {
        await delay(POLL_MS);
        const cause = /^(FATAL ERROR|\w*Error\b|The kernel).*/m.exec(stderr)?.[0];
        resolve(new KernelDied(`The kernel died (${signal ?? `exit code ${code}`})${cause ? `: ${cause}` : "."}`));
      });
    });
  }

  get pid(): number {
    return this.child.pid!;
  }

  /** Waits until the kernel has bound its ports. The file is then removed, so that a killed run leaves none. */
  async connection(): Promise<Connection> {
    for (;;) {
      const connection: Connection = JSON.parse(readFileSync(this.connectionFile, "utf8"));
      if (connection.shell_port) {
        this.removeFiles();
        return connection;
      }
      const death = await Promise.race([this.ended, delay(POLL_MS)]);
      if (death) throw death;
    }
  }

  private removeFiles(): void {
    rmSync(this.privateFolder, { recursive: true, force: true });
  }

  /** Ends the kernel, if it still runs, and whatever it started. */
  async kill(): Promise<void> {
    if (this.child.pid !== undefined) killWithChildren(this.child.pid);
    await this.ended;
    this.child.stderr!.destroy();
    this.removeFiles();
  }
}
