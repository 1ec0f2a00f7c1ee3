import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  json?: unknown;
}

interface Received {
  method: string;
  url: URL;
  headers: IncomingMessage["headers"];
  body: Buffer;
}

type Handler = (
  request: Received,
  raw: ServerResponse,
) => Answer | undefined | Promise<Answer | undefined>;

/** A loopback server for one test. It records each request, and answers 404 by default. */
export async function standIn(handle: Handler) {
  const requests: Received[] = [];
  const server = createServer(async (incoming, response) => {
    const request = {
      method: incoming.method ?? "",
      url: new URL(incoming.url ?? "", url),
      headers: incoming.headers,
      body: await buffer(incoming),
    };
    requests.push(request);
    const {
      status = 200,
      headers,
      body,
      json,
    } = (await handle(request, response)) ?? { status: 404 };
    if (response.headersSent || response.destroyed) return;
    response.writeHead(status, headers).end(json === undefined ? body : JSON.stringify(json));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const stop = () => {
    server.closeAllConnections();
    return new Promise<void>((resolve) => server.close(() => resolve()));
  };
  onTestFinished(stop);
  return { url, requests, stop };
}
