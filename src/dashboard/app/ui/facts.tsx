import type { LinkHealth } from "../../../acquisition/link-state.ts";
import { counted } from "../../../core/number-text.ts";

type FactList = Record<string, string | undefined>;

/** In groups of three digits, with a space that no language takes for a decimal mark. */
export const grouped = (count: number) => count.toLocaleString("en-GB").replaceAll(",", "\u202f");

/** What the link delivered and lost. */
export function linkFacts(health: LinkHealth): FactList {
  const { samples, missingSamples, gaps, skippedLines, badCrcLines, reconnects } = health;
  const countOrNone = (count: number) => (count > 0 ? grouped(count) : "none");
  return {
    Samples: grouped(samples),
    Missing:
      gaps > 0 ? `${grouped(missingSamples)}, in ${counted(gaps, "gap")}` : countOrNone(missingSamples),
    "Lines skipped":
      countOrNone(skippedLines) + (badCrcLines > 0 ? `, ${grouped(badCrcLines)} with a bad CRC` : ""),
    Reconnections: countOrNone(reconnects),
  };
}

/** Names with their values, in small type. One with no value is left out. */
export function Facts({ facts }: { facts: FactList }) {
  return (
    <dl class="facts">
      {Object.entries(facts).map(
        ([name, fact]) =>
          fact && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{fact}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
