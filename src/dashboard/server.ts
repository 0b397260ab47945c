import express, { type ErrorRequestHandler, type Express } from "express";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { isIPv6, type AddressInfo } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import type { Lab } from "../bench/bench-types.ts";
import { setCatalogueFolders } from "../core/catalogue-folders.ts";
import { phrase, setting } from "../core/phrase.ts";
import { codeOf, messageOf, RigError } from "../core/rig-error.ts";
import { apiRouter } from "./api.ts";
import { appFolder } from "./app-folder.ts";
import { serveLive } from "./live/sockets.ts";
import { Access, type AccessOptions } from "./requests/access.ts";
import { refusalOf } from "./requests/refusal.ts";

/** The link to a report names each of its sessions, of which there may be 500. */
const MAX_HEADER_BYTES = 256 * 1024;

interface DashboardOptions extends Partial<AccessOptions> {
  /** 0 takes any free port. */
  port: number;
}

export interface Dashboard {
  /** It never holds a token. */
  url: string;
  close(): Promise<void>;
}

/** The page loads nothing from outside, and no other site may frame it to steal a click. */
const GUARD_HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; " +
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "same-origin",
};

const refuse: ErrorRequestHandler = (error, _request, response, _next) => {
  if (response.destroyed) return;
  const { status, refusal } = refusalOf(error);
  if (response.headersSent) response.destroy();
  else response.status(status).json(refusal);
};

async function webApp(lab: Lab, access: Access): Promise<Express> {
  const [root, api] = await Promise.all([appFolder(), apiRouter(lab, access)]);
  const app = express().disable("x-powered-by");
  app.use((request, response, next) => {
    response.set(GUARD_HEADERS);
    access.checkHost(request.headers);
    next();
  });
  app.use("/api", api);
  app.use(
    "/assets",
    express.static(join(root, "assets"), { immutable: true, maxAge: "1y", fallthrough: false }),
  );
  // Every view has an address of its own, and the app finds the view.
  app.get("/{*view}", (_request, response) => response.sendFile("index.html", { root }));
  return app.use(refuse);
}

async function listen(server: Server, host: string, port: number): Promise<number> {
  try {
    await once(server.listen(port, host), "listening");
    return (server.address() as AddressInfo).port;
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") {
      throw new RigError(
        "http-port-busy",
        phrase`Port ${port} is in use. Choose another with ${setting("httpPort")}.`,
      );
    }
    const message = `Cannot listen on ${host}, port ${port} (${messageOf(error)}). Check the address and the port.`;
    throw new RigError("cannot-listen", message);
  }
}

function nameInAddress(host: string): string {
  if (host === "0.0.0.0" || host === "::") return hostname();
  return isIPv6(host) ? `[${host}]` : host;
}

/** Serves the lab to browsers, on loopback unless `host` says otherwise. Closing it leaves the lab running. */
export async function startDashboard(lab: Lab, options: DashboardOptions): Promise<Dashboard> {
  const { host = "127.0.0.1", token, viewToken } = options;
  setCatalogueFolders([lab.dataDir]);
  const access = new Access({ host, token, viewToken });
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, await webApp(lab, access));
  const port = await listen(server, host, options.port);
  const live = serveLive(server, lab, access);
  return {
    url: `http://${nameInAddress(host)}:${port}`,
    async close() {
      const closed = live.close();
      server.closeAllConnections();
      await closed;
    },
  };
}
