import { EventEmitter } from "node:events";
import { request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { io } from "socket.io-client";
import { onTestFinished } from "vitest";
import { startDashboard } from "../../src/dashboard/server.ts";
import { scratchDir } from "./system.ts";

/** A lab with no database, and the benches given. */
export function labOf(benches = [], dataDir = scratchDir()) {
  return Object.assign(new EventEmitter(), {
    dataDir,
    benches: () => benches,
    database: () => ({ kind: "off" }),
  });
}

/** Serves a lab on loopback until the test ends, and gives its address. */
export async function serveLab(lab, options = {}) {
  const dashboard = await startDashboard(lab, { port: 0, ...options });
  onTestFinished(() => dashboard.close());
  return dashboard.url;
}

/** One HTTP request. Unlike `fetch` it sends any Host header. With a `body` it is a POST, of JSON unless it is text. */
export function ask(url, { headers = {}, body = undefined } = {}) {
  const method = body === undefined ? "GET" : "POST";
  return new Promise((resolve, reject) => {
    httpRequest(url, { method, headers: { "content-type": "application/json", ...headers } }, (response) => {
      const { statusCode: status, headers: replyHeaders } = response;
      text(response).then((reply) => resolve({ status, headers: replyHeaders, text: reply }), reject);
    })
      .on("error", reject)
      .end(typeof body === "object" ? JSON.stringify(body) : body);
  });
}

/** A socket like the page's, closed when the test ends. It rejects if the server turns it away. */
export function openSocket(url, { transport = "websocket", headers = {}, onFrame = undefined } = {}) {
  const socket = io(url, {
    transports: [transport],
    extraHeaders: headers,
    reconnection: false,
    forceNew: true,
  });
  onTestFinished(() => void socket.close());
  if (onFrame) socket.on("frame", onFrame);
  return new Promise((resolve, reject) => {
    socket.on("connect", () => resolve(socket)).on("connect_error", reject);
  });
}
