// The main thread reads the rigs' ports and carries Stop, so a large answer is never put together on it in one go.
import { setImmediate as yieldTurn } from "node:timers/promises";
import { jsonInWorker, type Lane } from "../../workers/in-worker.ts";
import type { CallsGiving } from "../../workers/worker-thread.ts";
import { Download } from "./route.ts";

export const jsonAnswer = (json: Download["content"]) => new Download("answer.json", json, { inline: true });

/** A module's functions, run on a worker thread. Each gives a route's answer, which is sent on unread. */
export function answersInWorker<Module>(moduleUrl: URL, lane?: Lane): CallsGiving<Module, Promise<Download>> {
  const work = jsonInWorker<Module>(moduleUrl, lane);
  return async (name, ...args) => jsonAnswer(await work(name, ...args));
}

/** Makes one part a turn. */
export async function* inTurns(parts: Iterable<string> | AsyncIterable<string>): AsyncIterable<string> {
  for await (const part of parts) yield await yieldTurn(part);
}

/** Answers with a list that the main thread holds, one item a turn. */
export function listAnswer(items: object[]): Download {
  function* parts() {
    yield "[";
    for (const [index, item] of items.entries()) yield (index > 0 ? "," : "") + JSON.stringify(item);
    yield "]";
  }
  return jsonAnswer(inTurns(parts()));
}
