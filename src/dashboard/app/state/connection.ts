import { batch, computed, signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { io, type Socket } from "socket.io-client";
import { codeOf, messageOf } from "../../../core/rig-error.ts";
import type { BenchCommand } from "../../routes/benches.ts";
import type {
  BenchNews,
  BenchSummary,
  BrowserEvents,
  LabSummary,
  NotStopped,
  Refusal,
  Role,
  ServerEvents,
} from "../../shared/messages.ts";
import { get, post } from "./api.ts";

const RETRY_MS = 1000;
const STOP_ANSWER_MS = 250;
const STOP_NOT_SENT = "rigscope does not answer, so nothing was stopped. Stop the rig at the machine.";

export type Connection = "connecting" | "connected" | "lost" | "token-needed";

export const connection = signal<Connection>("connecting");

/** Every bench with its rig and status, and the database. It is kept up to date; absent until first heard. */
export const lab = signal<LabSummary | undefined>(undefined);

export const role = signal<Role>("control");

/** False with a view-only token, and while the server is out of reach. */
export const mayControl = computed(() => role.value === "control" && connection.value === "connected");

/** Whether what the page shows of this bench is its present state. One device of several will do. */
export const isLive = ({ status }: BenchSummary) =>
  connection.value === "connected" &&
  [status, ...(status.devices ?? [])].some(({ link }) => link.kind === "streaming");

const socket: Socket<ServerEvents, BrowserEvents> = io({
  autoConnect: false,
  reconnection: false,
  transports: ["websocket", "polling"],
  tryAllTransports: true,
});

let watcher: { benchId: string; onNews: (news: BenchNews) => void } | undefined;

function retry(): void {
  connection.value = "lost";
  setTimeout(() => void connect(), RETRY_MS);
}

/** Asks over HTTP first, which tells a server that is down from one that wants a token. */
export async function connect(): Promise<void> {
  try {
    const { role: granted, ...summary } = await get<LabSummary & { role: Role }>("/lab");
    role.value = granted;
    lab.value = summary;
    socket.connect();
  } catch (error) {
    if (codeOf(error) === "token-needed") connection.value = "token-needed";
    else retry();
  }
}

function announceWatch(): void {
  if (socket.connected) socket.emit("watch", watcher?.benchId ?? null);
}

socket.on("connect", () => {
  connection.value = "connected";
  announceWatch();
});
socket.on("connect_error", retry);
socket.on("disconnect", retry);
socket.on("frame", (frame, acknowledge) => {
  acknowledge();
  batch(() => {
    if (frame.lab) lab.value = frame.lab;
    if (watcher && frame.bench?.id === watcher.benchId) watcher.onNews(frame.bench);
  });
});

/** Hears one bench's samples and results while the component is shown. A page watches one bench at a time. */
export function useBenchNews(benchId: string, onNews: (news: BenchNews) => void): void {
  useEffect(() => {
    const own = { benchId, onNews };
    watcher = own;
    announceWatch();
    return () => {
      if (watcher !== own) return;
      watcher = undefined;
      announceWatch();
    };
  }, [benchId, onNews]);
}

const commandsPath = (benchId: string) => `/benches/${encodeURIComponent(benchId)}/commands`;

export function command(benchId: string, order: BenchCommand): Promise<void> {
  return post(commandsPath(benchId), order);
}

/** Gives whether the rig confirmed that it stopped. If not, `onTrouble` is told why, in words that name it. */
export async function stopBench(benchId: string, onTrouble: (message: string) => void): Promise<boolean> {
  const trouble = await post<NotStopped | undefined>(commandsPath(benchId), { kind: "stop" }).catch(
    (error: unknown) => ({ message: codeOf(error) === "unreachable" ? STOP_NOT_SENT : messageOf(error) }),
  );
  if (trouble) onTrouble(trouble.message);
  return !trouble;
}

/** Stops every bench by the socket. Unless that soon confirms them all, each is asked by HTTP too, and answers for itself. */
export async function stopAll(onTrouble: (message: string) => void): Promise<boolean> {
  const bySocket = new Promise<boolean>((resolve) => {
    if (!socket.connected) return;
    socket.emit("stop", (refusal: Refusal | null) => {
      if (refusal) onTrouble(refusal.message);
      resolve(!refusal);
    });
  });
  const pause = new Promise<false>((resolve) =>
    setTimeout(() => resolve(false), socket.connected ? STOP_ANSWER_MS : 0),
  );
  if (await Promise.race([bySocket, pause])) return true;
  const byHttp = Promise.all((lab.peek()?.benches ?? []).map(({ id }) => stopBench(id, onTrouble)));
  return Promise.race([bySocket, byHttp.then((stopped) => stopped.every(Boolean))]);
}
