import type { LinkState } from "../../../../acquisition/link-state.ts";
import { specimenKind, type RunResult } from "../../../../runs/kinds.ts";
import type { BenchSummary } from "../../../shared/messages.ts";
import type { Connection } from "../../state/connection.ts";
import type { Tone } from "../../ui/surfaces.tsx";

/** The one thing that a technician reads from across the room. */
export interface Headline {
  tone: Tone;
  word: string;
  detail: string;
}

interface Situation extends Pick<BenchSummary, "rig" | "status"> {
  connection: Connection;
  latest?: RunResult;
  /** The latest result has only just come. */
  justJudged: boolean;
}

export function linkTrouble(link: LinkState): Headline | undefined {
  switch (link.kind) {
    case "streaming":
      return undefined;
    case "connecting":
      return { tone: "neutral", word: "Connecting", detail: "Opening the rig's port." };
    case "waiting":
      return {
        tone: "caution",
        word: "Waiting",
        detail: link.device
          ? `${link.device} has sent nothing on ${link.port} yet. Check its power, cable and settings.`
          : `${link.port} is open. If nothing comes, check the baud rate.`,
      };
    case "stalled":
      return {
        tone: "bad",
        word: "No data",
        detail: link.device
          ? `${link.device} on ${link.port} has gone silent. Check its power and cable.`
          : `${link.port} has gone silent. Check the rig's power and cable.`,
      };
    case "lost":
      return {
        tone: "bad",
        word: link.code === "other-device" ? "Wrong device" : "Link lost",
        detail: `${link.reason} rigscope keeps trying.`,
      };
    case "closed":
      return {
        tone: "neutral",
        word: "Ended",
        detail: "The recording has ended, and is saved under Sessions.",
      };
  }
}

/** A call to repeat stands until the next run, because it may have been missed. "Good" gives way to "Armed". */
function triggerHeadline({ rig, status, latest, justJudged }: Situation): Headline {
  const invitation = status.plan?.activity ?? specimenKind(rig.kind).words.invitation;
  if (status.trigger === "capturing") {
    return { tone: "info", word: "Capturing", detail: "Keep clear until the motion has died away." };
  }
  if (status.trigger === "disarmed") {
    return {
      tone: "neutral",
      word: "Disarmed",
      detail: "Recording goes on, but no run is caught. Arm to begin.",
    };
  }
  if (latest?.repeatBecause) return { tone: "caution", word: "Repeat", detail: latest.repeatBecause };
  if (latest && justJudged)
    return { tone: "good", word: "Good", detail: `Run ${latest.run} is saved. Armed for the next.` };
  return { tone: "neutral", word: "Armed", detail: invitation };
}

/** The most pressing fact comes first. */
export function headlineOf(situation: Situation): Headline {
  const { alarm, hints, link, plan, trigger } = situation.status;
  if (situation.connection === "lost") {
    return {
      tone: "caution",
      word: "Offline",
      detail: "This page has lost rigscope, and keeps trying.",
    };
  }
  const trouble = linkTrouble(link);
  if (alarm) return { tone: "bad", word: "Alarm", detail: [alarm.message, trouble?.detail].join(" ").trim() };
  // The status is known before the page is live, but until then the controls are off and no result would come.
  if (situation.connection === "connecting") {
    return trouble ?? { tone: "neutral", word: "Connecting", detail: "Waiting for live data from rigscope." };
  }
  const loaded = hints.find(({ code }) => code === "still-loaded");
  if (loaded && !trouble) return { tone: "bad", word: "Under load", detail: loaded.message };
  const prompt = trigger === "capturing" ? undefined : plan?.prompt;
  return (
    trouble ??
    (prompt ? { tone: "caution", word: "Your turn", detail: prompt.text } : triggerHeadline(situation))
  );
}
