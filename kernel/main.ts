// The kernel's process: `node main.js CONNECTION_FILE`.
import { Transport } from "./protocol/transport.js";
import { Interrupts } from "./session/interrupts.js";

const [connectionFile] = process.argv.slice(2);
if (!connectionFile) {
  console.error("This is the EPM kernel, which Jupyter starts. Register it with `epm install`.");
  process.exit(2);
}

// The sockets open, and an early interrupt is harmless, while the compiler loads.
const transport = new Transport(connectionFile);
const interrupts = new Interrupts(() => transport.takeInterrupt());
const { serve } = await import("./server.js");
await serve(transport, interrupts);
