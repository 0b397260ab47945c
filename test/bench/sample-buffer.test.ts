import fc from "fast-check";
import { expect, test } from "vitest";
import { SampleBuffer } from "../../src/core/sample-buffer.ts";

/** Samples whose time is their number, and whose value is its negative. */
function numbered(from, to) {
  const timeS = Float64Array.from({ length: to - from }, (_, i) => from + i);
  return { timeS, channels: [{ name: "y", values: timeS.map((time) => -time) }] };
}

const isNumbered = ({ timeS, channels }, from, to) =>
  timeS.length === to - from &&
  timeS.every((time, i) => time === from + i && channels[0].values[i] === -time);

test("what the buffer hands out stays as it was, however its room is used again", () => {
  const step = fc.record({
    added: fc.integer({ min: 1, max: 3000 }),
    kept: fc.integer({ min: 1, max: 3000 }),
    take: fc.constantFrom("view", "copy", "copy", "copy"),
  });
  const property = fc.property(fc.array(step, { minLength: 20, maxLength: 40 }), (steps) => {
    const buffer = new SampleBuffer();
    let [from, to] = [0, 0];
    const taken = steps.map(({ added, kept, take }) => {
      buffer.append(numbered(to, (to += added)));
      from = Math.max(from, to - kept);
      buffer.forgetBefore(from);
      return [take === "view" ? buffer.view() : buffer.copy(from, to - 1), from, to];
    });
    expect(taken.filter((part) => !isNumbered(...part))).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
