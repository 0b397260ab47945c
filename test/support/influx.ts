import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";
import { needs, scratchDir } from "./system.ts";

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** A server process that can be stopped and started again, and that ends with the test. */
async function startServer(program, args, readyUrl) {
  let running;
  const stop = async () => {
    running?.child.kill("SIGKILL");
    await running?.ended;
    running = undefined;
  };
  const start = async () => {
    const child = spawn(program, args, { stdio: "ignore" });
    running = { child, ended: once(child, "close") };
    const answers = () =>
      fetch(readyUrl).then(
        (response) => response.ok,
        () => false,
      );
    await expect.poll(answers, { timeout: 60_000 }).toBe(true);
  };
  onTestFinished(stop);
  await start();
  return { start, stop };
}

/**
 * A real InfluxDB 1.x on loopback, with no database yet. `env` points rigscope at it, and `query` runs InfluxQL and gives
 * one object a row. With `login`, it demands that user and password. `backUp` gives a way to restore the database.
 */
export async function startInflux(context, { database = "rigscope", login = undefined } = {}) {
  needs(context, "influxd");
  const dir = scratchDir();
  const [httpPort, backupPort] = await freePorts(2);
  const folder = (name) => JSON.stringify(join(dir, name));
  const config = [
    `reporting-enabled = false\nbind-address = "127.0.0.1:${backupPort}"`,
    `[meta]\ndir = ${folder("meta")}`,
    `[data]\ndir = ${folder("data")}\nwal-dir = ${folder("wal")}`,
    `[monitor]\nstore-enabled = false`,
    `[http]\nbind-address = "127.0.0.1:${httpPort}"\nauth-enabled = ${Boolean(login)}`,
  ];
  writeFileSync(join(dir, "influxdb.conf"), config.join("\n"));
  const url = `http://127.0.0.1:${httpPort}`;
  const server = await startServer("influxd", ["run", "-config", join(dir, "influxdb.conf")], `${url}/ping`);

  const query = async (text) => {
    const body = new URLSearchParams({ db: database, q: text });
    const headers = login && {
      authorization: `Basic ${Buffer.from(`${login.user}:${login.password}`).toString("base64")}`,
    };
    const reply = await (await fetch(`${url}/query`, { method: "POST", body, headers })).json();
    const error = reply.error ?? reply.results[0].error;
    if (error?.startsWith("database not found")) return [];
    if (error) throw new Error(error);
    return (reply.results[0].series ?? []).flatMap(({ tags, columns, values = [] }) =>
      values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((name, i) => [name, row[i]])) })),
    );
  };
  const env = { INFLUX_URL: url, INFLUX_BUCKET: database };
  if (login) {
    await query(`CREATE USER "${login.user}" WITH PASSWORD '${login.password}' WITH ALL PRIVILEGES`);
    Object.assign(env, { INFLUX_USER: login.user, INFLUX_PASSWORD: login.password });
  }
  const tool = (command, path) =>
    promisify(execFile)("influxd", [
      command,
      "-portable",
      "-host",
      `127.0.0.1:${backupPort}`,
      "-db",
      database,
      path,
    ]);
  const backUp = async () => {
    const path = scratchDir();
    const everything = () => query("SELECT * FROM /.*/");
    const held = await everything();
    await tool("backup", path);
    return async () => {
      await query(`DROP DATABASE "${database}"`);
      await tool("restore", path);
      // The tool ends before the server has opened what it was given.
      await expect.poll(everything).toEqual(held);
    };
  };
  return { url, env, query, backUp, ...server };
}

/** A real VictoriaMetrics on loopback, which takes the 2.x write requests. `series` gives what it holds of a metric. */
export async function startVictoriaMetrics(context) {
  needs(context, "victoria-metrics");
  const [port] = await freePorts(1);
  const url = `http://127.0.0.1:${port}`;
  const args = [
    `-httpListenAddr=127.0.0.1:${port}`,
    `-storageDataPath=${scratchDir()}`,
    "-memory.allowedBytes=64MB",
  ];
  const server = await startServer("victoria-metrics", args, `${url}/health`);
  const series = async (metric) => {
    await fetch(`${url}/internal/force_flush`);
    const text = await (
      await fetch(`${url}/api/v1/export?${new URLSearchParams({ "match[]": metric })}`)
    ).text();
    return text
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  };
  const env = { INFLUX_URL: url, INFLUX_BUCKET: "rigscope", INFLUX_ORG: "lab", INFLUX_TOKEN: "test-token" };
  return { url, env, series, ...server };
}
