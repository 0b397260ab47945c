import type { Command } from "commander";
import type { Lab } from "../bench/bench-types.ts";
import type { Dashboard } from "../dashboard/server.ts";
import { portNumber } from "./options.ts";

const DEFAULT_HTTP_PORT = 8340;

export interface DashboardFlags {
  httpPort?: number;
  host?: string;
}

export const ACCESS_HELP = `
Beyond this machine the dashboard needs a token in RIGSCOPE_TOKEN; RIGSCOPE_VIEW_TOKEN adds one that only views.
INFLUX_URL and its companions name a database: see rigscope sync --help.`;

export function addDashboardOptions(command: Command): Command {
  return command
    .option("--http-port <n>", "the dashboard's port; 0 takes any free one", portNumber, DEFAULT_HTTP_PORT)
    .option("--host <address>", "the address to listen on", "127.0.0.1");
}

/** The server is loaded only here, so that a command without a dashboard does not wait for it. */
export async function openDashboard(
  lab: Lab,
  { httpPort = DEFAULT_HTTP_PORT, host }: DashboardFlags,
): Promise<Dashboard> {
  const { startDashboard } = await import("../dashboard/server.ts");
  const { RIGSCOPE_TOKEN, RIGSCOPE_VIEW_TOKEN } = process.env;
  return startDashboard(lab, {
    host,
    port: httpPort,
    token: RIGSCOPE_TOKEN || undefined,
    viewToken: RIGSCOPE_VIEW_TOKEN || undefined,
  });
}
