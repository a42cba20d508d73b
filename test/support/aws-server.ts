import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { loopbackVariables, useOnly } from "../../scripts/emulator.js";

/** Answers every AWS client of this process and its children, on a loopback port, until the test ends. */
export async function serveAws(listener: RequestListener): Promise<void> {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  useOnly(loopbackVariables((server.address() as AddressInfo).port));
  onTestFinished(() => server.close().closeAllConnections());
}
