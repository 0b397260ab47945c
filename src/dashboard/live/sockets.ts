import type { IncomingMessage, Server as HttpServer } from "node:http";
import { setImmediate as yieldTurn } from "node:timers/promises";
import { Server, type Socket } from "socket.io";
import { z } from "zod";
import type { Bench, Lab } from "../../bench/bench-types.ts";
import { messageOf } from "../../core/rig-error.ts";
import { checkMayControl, type Access } from "../requests/access.ts";
import { refusalOf } from "../requests/refusal.ts";
import type { BrowserEvents, Frame, Refusal, ServerEvents } from "../shared/messages.ts";
import { BenchFeed, newCursor, type Cursor } from "./bench-feed.ts";
import { LabFeed } from "./lab-feed.ts";

/** A little over 30 frames a second, so that a late one does not bring the rate below it. */
const FRAME_EVERY_MS = 25;
/** A browser sends only a bench's id. */
const LARGEST_MESSAGE_BYTES = 4096;

const watchSchema = z.string().max(200).nullable();

/** What arrives is unknown until it has been validated. */
type Unchecked = Record<keyof BrowserEvents, (...args: unknown[]) => void>;

interface Viewer {
  socket: Socket<Unchecked, ServerEvents>;
  benchId: string | null;
  cursor: Cursor;
  labVersion?: number;
  awaitingAcknowledgement: boolean;
}

/** One bench that fails to stop must not keep the others from stopping. */
async function stopAll(lab: Lab): Promise<void> {
  const outcomes = await Promise.allSettled(lab.benches().map((bench) => bench.stop()));
  const failure = outcomes.find((outcome) => outcome.status === "rejected");
  if (failure) throw failure.reason;
}

function listenTo(viewer: Viewer, lab: Lab, access: Access): void {
  const { socket } = viewer;
  socket.on("watch", (benchId) => {
    const parsed = watchSchema.safeParse(benchId);
    if (!parsed.success) return;
    viewer.benchId = parsed.data;
    viewer.cursor = newCursor();
  });
  socket.on("stop", (...args) => {
    const reply = args.find((arg) => typeof arg === "function") as
      ((refusal: Refusal | null) => void) | undefined;
    const stop = async () => {
      checkMayControl(access.admit(socket.request.headers));
      await stopAll(lab);
    };
    stop().then(
      () => reply?.(null),
      (error) => reply?.(refusalOf(error).refusal),
    );
  });
}

function guardedServer(server: HttpServer, access: Access): Server<Unchecked, ServerEvents> {
  const objection = ({ headers }: IncomingMessage) => {
    try {
      access.admit(headers);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  };
  const io = new Server<Unchecked, ServerEvents>(server, {
    serveClient: false,
    maxHttpBufferSize: LARGEST_MESSAGE_BYTES,
    allowRequest: (request, decide) => decide(objection(request), objection(request) === undefined),
  });
  // `allowRequest` sees only the handshake. Later polls and the upgrade carry a session id, and are checked here.
  io.engine.use(
    (request: IncomingMessage & { _query: { sid?: string } }, _: unknown, next: (error?: Error) => void) => {
      const reason = request._query.sid ? objection(request) : undefined;
      next(reason === undefined ? undefined : new Error(reason));
    },
  );
  return io;
}

/** Streams the lab to browsers. Each has at most one frame on its way, however slow it is. Closing ends `server` too. */
export function serveLive(server: HttpServer, lab: Lab, access: Access): { close(): Promise<void> } {
  const io = guardedServer(server, access);
  const viewers = new Set<Viewer>();
  const labFeed = new LabFeed(lab);
  const benchFeeds = new WeakMap<Bench, BenchFeed>();

  function frameFor(viewer: Viewer, nowMs: number): Frame {
    const { version, summary } = labFeed.latest(nowMs);
    const frame: Frame = version === viewer.labVersion ? {} : { lab: summary };
    viewer.labVersion = version;
    const bench = lab.benches().find(({ id }) => id === viewer.benchId);
    if (!bench) return frame;
    const feed = benchFeeds.get(bench) ?? new BenchFeed(bench);
    benchFeeds.set(bench, feed);
    return { ...frame, bench: feed.advance(viewer.cursor, nowMs) };
  }

  function offerFrame(viewer: Viewer): void {
    if (viewer.awaitingAcknowledgement || !viewer.socket.conn.transport.writable) return;
    const frame = frameFor(viewer, performance.now());
    if (!frame.lab && !frame.bench) return;
    viewer.awaitingAcknowledgement = true;
    viewer.socket.emit("frame", frame, () => (viewer.awaitingAcknowledgement = false));
  }

  io.on("connection", (socket) => {
    const viewer: Viewer = { socket, benchId: null, cursor: newCursor(), awaitingAcknowledgement: false };
    viewers.add(viewer);
    socket.on("disconnect", () => viewers.delete(viewer));
    listenTo(viewer, lab, access);
  });

  /** One browser a turn, so that the port and Stop wait for one frame at most, however many browsers there are. */
  async function offerFrames(): Promise<void> {
    for (const viewer of viewers) {
      try {
        offerFrame(viewer);
      } catch (error) {
        // A fault in a view must not end the process, and the recording with it.
        refusalOf(error);
        viewer.socket.disconnect(true);
      }
      await yieldTurn();
    }
  }

  let offering: Promise<void> | undefined;
  const timer = setInterval(() => {
    offering ??= offerFrames().finally(() => (offering = undefined));
  }, FRAME_EVERY_MS);

  return {
    async close() {
      clearInterval(timer);
      labFeed.close();
      await io.close();
    },
  };
}
