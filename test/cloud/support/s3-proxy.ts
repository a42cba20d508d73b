import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";

/** Runs whose id starts with this meet a failing S3. */
export const STORMY = "stormy";

/**
 * Passes S3 calls on to the emulator. Of a stormy run's calls, every seventh is refused, every eleventh takes effect
 * but loses its answer, the first finished batch is damaged and the second is lost. `GET /faults` counts these.
 */
export async function startS3Proxy(endpoint: string): Promise<{ url: string; close(): void }> {
  const faults = { refused: 0, unanswered: 0, damaged: 0, lost: 0 };
  let calls = 0;
  const server = createServer(async (incoming, outgoing) => {
    const { url = "", method, headers } = incoming;
    if (url === "/faults") return void outgoing.end(JSON.stringify(faults));
    const body = Buffer.concat(await incoming.toArray());
    const call = url.includes(STORMY) ? ++calls : Number.NaN;
    if (call % 7 === 0) {
      faults.refused++;
      return void outgoing.writeHead(500).end("<Error><Code>InternalError</Code></Error>");
    }
    if (call && method === "PUT" && /tours\/[^/]*\d+-\d+\.json/.test(url)) {
      if (faults.damaged === 0) {
        faults.damaged++;
        body.fill("7", 200, 220);
        for (const name of Object.keys(headers)) if (name.includes("checksum")) delete headers[name];
        headers["x-amz-content-sha256"] = "UNSIGNED-PAYLOAD";
      } else if (faults.lost === 0) {
        faults.lost++;
        return void outgoing.end();
      }
    }
    delete headers.expect;
    const forwarded = request(endpoint + url, { method, headers }, (answer) => {
      if (call % 11 !== 0) return void answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers));
      faults.unanswered++;
      answer.resume();
      outgoing.destroy();
    });
    forwarded.on("error", () => outgoing.destroy()).end(body);
  });
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
