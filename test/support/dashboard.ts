import { EventEmitter } from "node:events";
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
