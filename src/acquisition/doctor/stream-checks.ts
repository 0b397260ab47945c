import type { Identity } from "../../../firmware-protocol/messages.ts";
import { counted, formatNumber } from "../../core/number-text.ts";
import { orSetting, phrase, setting } from "../../core/phrase.ts";
import type { Device } from "../../rig/device-schema.ts";
import { HealthCounter } from "../health-counter.ts";
import type { LinkHealth } from "../link-state.ts";
import { failed, passed, warned, type Check } from "./check.ts";
import { BAUD_RATES } from "./find-baud-rate.ts";
import type { Hearing } from "./port-listener.ts";

const BITS_PER_BYTE = 10;
/** Above this share of the link, one longer number or a reply costs samples. */
const COMFORTABLE_LOAD = 0.9;
/** The share of the polling rate that a busy host still reaches. */
const KEEPS_UP = 0.8;

export interface Expectation {
  baudRate: number;
  identity?: Identity;
  /** For plain lines: whether anything times them, and the rate that they are taken to have. */
  isTimed: boolean;
  isSelfTimed?: boolean;
  rateHz?: number;
  poll?: Device["poll"];
  isTimedByHost?: boolean;
  /** It is put on the time base of the rig's first device, so its own rate need not be right. */
  followsFirst?: boolean;
}

export function tally(hearing: Hearing, identity?: Identity): HealthCounter {
  const counter = new HealthCounter();
  if (identity) counter.add({ kind: "identity", identity }, 0);
  for (const { item, hostMs } of hearing.items) counter.add(item, hostMs);
  return counter;
}

function checkLosses({ samples, missingSamples, gaps, badCrcLines, skippedLines }: LinkHealth): Check {
  const found = `${counted(samples, "sample")} arrived`;
  if (badCrcLines > 0) {
    const advice = "Check the cable and the baud rate, and the firmware's CRC against the test vectors.";
    return failed("samples", `${found}, and ${counted(badCrcLines, "line")} failed the CRC. ${advice}`);
  }
  if (gaps > 0) {
    const lost = missingSamples > 0 ? `${missingSamples} went missing in ` : "there were ";
    return failed(
      "samples",
      `${found}, and ${lost}${counted(gaps, "gap")}. Check the cable, the power and the link's speed.`,
    );
  }
  if (skippedLines > 0)
    return warned("samples", `${found}, and ${counted(skippedLines, "other line")} had to be skipped.`);
  return passed("samples", `${found}, with none lost or damaged.`);
}

function checkLinkSpeed(
  hearing: Hearing,
  health: LinkHealth,
  { baudRate, identity, rateHz }: Expectation,
): Check | undefined {
  const { samples, missingSamples, measuredRateHz } = health;
  if (measuredRateHz === undefined) return undefined;
  const bitsPerSample = (BITS_PER_BYTE * hearing.bytes) / samples;
  const carriedBaud = (bitsPerSample * measuredRateHz * samples) / (samples + missingSamples);
  if (carriedBaud > 1.15 * baudRate) {
    return passed(
      "link speed",
      "The port carries more than its baud rate, as native USB and virtual ports do.",
    );
  }
  const wantedHz = identity?.rateHz ?? rateHz ?? measuredRateHz;
  const neededBaud = bitsPerSample * wantedHz;
  const load = neededBaud / baudRate;
  if (load <= COMFORTABLE_LOAD)
    return passed("link speed", `The samples take ${Math.ceil(100 * load)} % of ${baudRate} baud.`);
  const enough = Math.min(...BAUD_RATES.filter((rate) => rate * COMFORTABLE_LOAD >= neededBaud));
  const advice = Number.isFinite(enough)
    ? `Raise the baud rate to ${enough} in the firmware and the rig file, lower`
    : "Lower";
  const detail =
    `${formatNumber(wantedHz)} samples a second need ${formatNumber(neededBaud, 3)} baud, and the port runs at ${baudRate}. ` +
    `${advice} the sample rate, or send block lines.`;
  return (load > 1 && (identity ?? rateHz) !== undefined ? failed : warned)("link speed", detail);
}

function checkTrueRate(counter: HealthCounter, expectation: Expectation): Check {
  const { isTimed, isSelfTimed, isTimedByHost, followsFirst } = expectation;
  const { measuredRateHz } = counter.health();
  if (measuredRateHz === undefined)
    return warned(
      "true rate",
      phrase`Too few samples came to tell it. Listen longer with ${setting("seconds")}.`,
    );
  const measured = `${formatNumber(measuredRateHz, 3)} samples a second by this computer's clock`;
  if (isTimedByHost)
    return warned(
      "true rate",
      `${measured}, which times them as they arrive. If the rate is steady, rateHz times them better.`,
    );
  if (followsFirst)
    return passed("true rate", `${measured}. Its drift against the first device is taken out.`);
  if (!isTimed && isSelfTimed) return passed("true rate", `${measured}. The lines carry their own times.`);
  if (!isTimed)
    return warned(
      "true rate",
      phrase`${measured}. Plain lines do not say their rate, so set the firmware's own as rateHz${orSetting("rateHz")}.`,
    );
  const warning = counter.clockError()?.warning ?? counter.warnings().at(0);
  return warning ? failed("true rate", warning.message) : passed("true rate", `${measured}, as declared.`);
}

function checkPolls({ polls }: Hearing, health: LinkHealth, { everyMs }: NonNullable<Device["poll"]>): Check {
  const { samples, measuredRateHz = Infinity } = health;
  const timed = "Its readings are timed by this computer, unless it prints a clock.";
  // The last poll may still be under way.
  if (samples < polls - 1)
    return warned(
      "polls",
      `${polls - samples} of ${polls} polls went unanswered. Raise poll.everyMs, or check the cable. ${timed}`,
    );
  if (measuredRateHz < (KEEPS_UP * 1000) / everyMs) {
    const slow = `It answers only ${formatNumber(measuredRateHz, 3)} times a second, so some polls are left out.`;
    return warned("polls", `${slow} Raise poll.everyMs. ${timed}`);
  }
  return passed("polls", `It answers every poll. ${timed}`);
}

/** Judges a few seconds of samples: losses, the load on the link, and the true rate. */
export function checkStream(hearing: Hearing, expectation: Expectation): Check[] {
  const counter = tally(hearing, expectation.identity);
  const health = counter.health();
  if (health.samples === 0) {
    return [
      failed(
        "samples",
        "No sample arrived. Check that the firmware sends one count for each channel that it names.",
      ),
    ];
  }
  const checks = [
    checkLosses(health),
    checkLinkSpeed(hearing, health, expectation),
    expectation.poll ? checkPolls(hearing, health, expectation.poll) : checkTrueRate(counter, expectation),
  ];
  return checks.filter((check) => check !== undefined);
}
