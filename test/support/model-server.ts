import http from "node:http";
import { onTestFinished } from "vitest";

/** A JSON API on loopback that closes when the test finishes. `handle` gets the request, its body and the response. */
export async function startModelServer(handle) {
  const requests = []; // every request seen: { method, url, headers, body, at }

  async function receive(req, res) {
    const chunks = [];
    for await (const chunk of req) chunks.push(chunk);
    const body = chunks.length ? JSON.parse(Buffer.concat(chunks)) : undefined;
    requests.push({ method: req.method, url: req.url, headers: req.headers, body, at: Date.now() });
    await handle(req, body, res);
  }

  const server = http.createServer((req, res) =>
    // A bug in a script becomes a 400, which no CLI retries, so the test fails fast.
    receive(req, res).catch(({ stack }) => {
      const error = { type: "invalid_request_error", message: `mock script failed: ${stack}` };
      return res.headersSent ? res.destroy() : json(res, 400, { type: "error", error });
    }),
  );
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(
    () =>
      new Promise((resolve) => {
        server.close(resolve);
        server.closeAllConnections();
      }),
  );
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

export function json(res, status, value, headers) {
  res.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(value));
}
