import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openLab } from "../../src/bench/lab.ts";
import { simulatedBench } from "../../src/cli/simulated-bench.ts";
import { loadRoutes } from "../../src/dashboard/api.ts";
import { Access } from "../../src/dashboard/requests/access.ts";
import { dataPath } from "../../src/dashboard/requests/data-path.ts";
import { startDashboard } from "../../src/dashboard/server.ts";
import { streamingBench } from "../support/bench.ts";
import { ask, labOf, openSocket, serveLab } from "../support/dashboard.ts";
import { scratchDir } from "../support/system.ts";

const TOKENS = { token: "control-token-1234", viewToken: "view-only-token-1234" };
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const FOREIGN = [
  { origin: "http://other.example" },
  { origin: "null" },
  { origin: "http://127.0.0.1:1" },
  { host: "other.example" },
  { host: "127.0.0.1.other.example" },
  { host: "other.example", origin: "http://other.example" },
  { "sec-fetch-site": "cross-site" },
];

/** A chain rig that holds 500 N. */
async function tensionedRig(options?) {
  const lab = openLab({ dataDir: scratchDir() });
  const bench = await streamingBench(lab, simulatedBench("chain"));
  await bench.setForce(500);
  const url = await serveLab(lab, options);
  return { bench, url, commands: `${url}/api/benches/${bench.id}/commands` };
}

describe("another site", () => {
  test("cannot move the rig or read from it, while the dashboard's own page can", async () => {
    const { bench, url, commands } = await tensionedRig();
    const body = { kind: "set", forceN: 900 };
    for (const headers of FOREIGN) {
      expect((await ask(commands, { headers, body })).status, JSON.stringify(headers)).toBe(403);
      expect((await ask(`${url}/api/lab`, { headers })).status).toBe(403);
    }
    expect(bench.status().setPointN).toBe(500);
    await ask(commands, { headers: { origin: url, "sec-fetch-site": "same-origin" }, body });
    expect(bench.status().setPointN).toBe(900);
  });

  test.for(["websocket", "polling"])("cannot open a socket by %s", async (transport) => {
    const url = await serveLab(labOf());
    await expect(
      openSocket(url, { transport, headers: { origin: "http://other.example" } }),
    ).rejects.toThrow();
    expect((await openSocket(url, { transport, headers: { origin: url } })).connected).toBe(true);
  });

  test("cannot begin a polling session, or join one that is open", async () => {
    const polling = `${await serveLab(labOf())}/socket.io/?EIO=4&transport=polling`;
    const { sid } = JSON.parse((await ask(polling)).text.slice(1));
    for (const headers of FOREIGN) {
      expect((await ask(polling, { headers })).status).toBe(403);
      expect((await ask(`${polling}&sid=${sid}`, { headers, body: "40" })).status).toBe(400);
    }
    expect((await ask(`${polling}&sid=${sid}`, { body: "40" })).status).toBe(200);
  });

  test("can neither frame the page nor load it under a name of its own", async () => {
    const url = await serveLab(labOf());
    expect((await ask(url)).headers["content-security-policy"]).toContain("frame-ancestors 'self'");
    expect((await ask(url, { headers: { host: "other.example" } })).status).toBe(403);
    expect((await ask(url, { headers: { host: "localhost:9000" } })).status).toBe(200);
  });
});

describe("tokens", () => {
  test("are required beyond loopback, and must be fit for it", () => {
    expect(() => new Access({ host: "0.0.0.0" })).toThrow(/Set a token/);
    expect(() => new Access({ host: "127.0.0.1.other.example" })).toThrow(/Set a token/);
    expect(() => new Access({ host: "::", token: "" })).toThrow(/at least 12/);
    expect(() => new Access({ host: "::1", viewToken: TOKENS.viewToken })).toThrow(/Set both/);
    expect(() => new Access({ host: "::1", token: TOKENS.token, viewToken: TOKENS.token })).toThrow(
      /the same/,
    );
  });

  test("beyond loopback admit the machine's own names and addresses, and no other name", () => {
    const access = new Access({ host: "0.0.0.0", ...TOKENS });
    const admit = (host) => access.admit({ host, ...bearer(TOKENS.token) });
    expect([`${hostname()}:8080`, "192.0.2.7:8080", "[2001:db8::7]:8080"].map(admit)).toEqual(
      Array(3).fill("control"),
    );
    expect(() => admit(`${hostname()}.other.example`)).toThrow(/does not answer to this name/);
  });

  test("guard every route and the socket, and the view-only one changes nothing", async () => {
    const { bench, url } = await tensionedRig(TOKENS);
    for (const { method, path, readOnly } of await loadRoutes()) {
      const address = `${url}/api${path.replace(/[:*]\w+/g, bench.id)}`;
      const statusWith = async (headers) =>
        (await ask(address, { headers, body: method === "POST" ? { kind: "stop" } : undefined })).status;
      expect([await statusWith({}), await statusWith(bearer("a-wrong-token-1234"))], path).toEqual([
        401, 401,
      ]);
      if (method === "POST" && !readOnly) expect(await statusWith(bearer(TOKENS.viewToken)), path).toBe(403);
    }
    await expect(openSocket(url)).rejects.toThrow();
    const onlooker = await openSocket(url, { headers: bearer(TOKENS.viewToken) });
    expect(await onlooker.emitWithAck("stop")).toMatchObject({ code: "view-only" });
    expect(bench.status().setPointN).toBe(500);

    const operator = await openSocket(url, { headers: bearer(TOKENS.token) });
    expect(await operator.emitWithAck("stop")).toBeNull();
    expect(bench.status().setPointN).not.toBe(500);
  });

  test("appear in no address, cookie, answer or log", async () => {
    const logs = ["log", "warn", "error"].map((method) => vi.spyOn(console, method));
    onTestFinished(() => void vi.restoreAllMocks());
    const url = await serveLab(labOf(), TOKENS);
    const signedIn = await ask(`${url}/api/sign-in`, { body: { token: TOKENS.token } });
    const [cookie] = signedIn.headers["set-cookie"];
    const answers = [
      await ask(`${url}/api/lab`, { headers: { cookie: cookie.split(";")[0] } }),
      await ask(`${url}/api/sign-in`, { body: `{"token": ${TOKENS.token}` }),
      await ask(`${url}/api/sign-in`, { body: { token: `${TOKENS.token}!` } }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 400, 401]);
    expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
    expect(JSON.stringify([url, signedIn, answers, logs.map(({ mock }) => mock.calls)])).not.toContain(
      TOKENS.token,
    );
  });
});

describe("paths", () => {
  test("stay inside the data folder, whatever they are made of", () => {
    const outside = scratchDir();
    const dataDir = join(outside, "data");
    mkdirSync(dataDir);
    symlinkSync(outside, join(dataDir, "link"), "junction");
    const escapes = ["..", "../data-2", "a/../../x", "..\\x", outside, "", ".", "link", "link/new", "a\0b"];
    for (const name of escapes)
      expect(() => dataPath(dataDir, name), name).toThrow(/not inside the data folder/);
    expect(dataPath(dataDir, "..цепь/run 1")).toBe(join(dataDir, "..цепь", "run 1"));
  });

  test("of uploads keep the file's bytes and its name, but not its folders", async () => {
    const outside = scratchDir();
    const dataDir = join(outside, "data");
    const url = await serveLab(labOf([], dataDir));
    const reply = await ask(`${url}/api/uploads?name=${encodeURIComponent("../../../цепь.csv")}`, {
      headers: { "content-type": "application/octet-stream" },
      body: "t;y\n0;1,5\n",
    });
    const { file } = JSON.parse(reply.text);
    expect(file).toMatch(/^\.uploads\/[\w-]+\/[._]*цепь\.csv$/);
    expect(readFileSync(dataPath(dataDir, file), "utf8")).toBe("t;y\n0;1,5\n");
    expect(readdirSync(outside)).toEqual(["data"]);
  });
});

test("a port that is in use is refused with the next step", async () => {
  const { port } = new URL(await serveLab(labOf()));
  await expect(startDashboard(labOf(), { port: Number(port) })).rejects.toThrow(/in use.*httpPort/);
});
