import express, { type Request, type Response, type Router } from "express";
import { readdir } from "node:fs/promises";
import { extname } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import type { Lab } from "../bench/bench-types.ts";
import { RigError } from "../core/rig-error.ts";
import { parseValue } from "../core/yaml-text.ts";
import { checkMayControl, type Access } from "./requests/access.ts";
import { Download, type Route } from "./requests/route.ts";

const signInSchema = z.object({ token: z.string().max(1000) });

/** The routes of every module in routes/. */
export async function loadRoutes(): Promise<Route[]> {
  const folder = new URL("routes/", import.meta.url);
  const ownEnding = extname(import.meta.url);
  const files = (await readdir(folder)).filter((file) => extname(file) === ownEnding).sort();
  const modules = files.map((file) => import(new URL(file, folder).href) as Promise<{ routes: Route[] }>);
  return (await Promise.all(modules)).flatMap(({ routes }) => routes);
}

async function sendDownload({ name, content, inline }: Download, response: Response): Promise<void> {
  const isWhole = typeof content === "string" || content instanceof Uint8Array;
  const chunks = Readable.from(isWhole ? [content] : content, { objectMode: false });
  // Waiting for the first chunk lets an early failure be answered as a refusal, not as a broken file.
  await new Promise((resolve, reject) => chunks.once("readable", resolve).once("error", reject));
  if (inline) response.type(extname(name));
  else response.attachment(name);
  await pipeline(chunks, response);
}

async function answer(route: Route, lab: Lab, access: Access, request: Request, response: Response) {
  const role = access.admit(request.headers);
  if (route.method !== "GET" && !route.readOnly) checkMayControl(role);
  const abandoned = new AbortController();
  response.once("close", () => abandoned.abort());
  const input = { ...request.query, ...(request.body as object | undefined), ...request.params };

  const output = await route.handle({ input, lab, role, signal: abandoned.signal, body: request });
  if (output instanceof Download) await sendDownload(output, response);
  else if (output === undefined) response.status(204).end();
  else response.json(output);
}

/** Everything below /api. No body is read before the request is admitted, except the token's own. */
export async function apiRouter(lab: Lab, access: Access): Promise<Router> {
  const router = express.Router();
  router.use((request, response, next) => {
    response.set("Cache-Control", "no-store");
    access.checkOrigin(request.headers);
    next();
  });
  router.post("/sign-in", express.json({ limit: "4kb" }), (request, response) => {
    const { token } = parseValue(request.body, signInSchema, "Not accepted");
    response.set("Set-Cookie", access.signIn(request.headers, token)).status(204).end();
  });
  router.post("/sign-out", (request, response) => {
    response.set("Set-Cookie", access.signOut(request.headers)).status(204).end();
  });
  router.get("/sign-in", (request, response) => {
    response.json({ role: access.admit(request.headers), needsToken: access.needsToken });
  });
  router.use((request, _response, next) => {
    access.admit(request.headers);
    next();
  });
  router.use(express.json({ limit: "2mb" }));
  for (const route of await loadRoutes()) {
    const method = route.method === "GET" ? "get" : "post";
    router[method](route.path, (request, response) => answer(route, lab, access, request, response));
  }
  router.use(() => {
    throw new RigError("route-not-found", "The dashboard has no such route. See docs/dashboard.md.");
  });
  return router;
}
