import { expect, test } from "vitest";
import { openLab } from "../../src/bench/lab.ts";
import { simulatedBench } from "../../src/cli/simulated-bench.ts";
import { thinSamples, unpackSamples } from "../../src/dashboard/shared/samples.ts";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { streamingBench } from "../support/bench.ts";
import { ask, openSocket, serveLab } from "../support/dashboard.ts";
import { scratchDir } from "../support/system.ts";

const RATE_HZ = 2000;

async function servedChain() {
  const lab = openLab({ dataDir: scratchDir() });
  const url = await serveLab(lab);
  return { lab, url, bench: await streamingBench(lab, simulatedBench("chain", { speed: 2 })) };
}

/** Keeps what a page would. While `stalled` it holds back its acknowledgements. */
async function viewerOf(url, bench) {
  const viewer = { stalled: false, held: [], timeS: [], values: [], runs: [] };
  const onFrame = ({ bench: news }, acknowledge) => {
    if (news?.afresh) Object.assign(viewer, { timeS: [], values: [], runs: [] });
    if (news?.samples) {
      const { timeS, channels } = unpackSamples({
        ...news.samples,
        bytes: Uint8Array.from(news.samples.bytes).buffer,
      });
      viewer.timeS = viewer.timeS.concat(Array.from(timeS));
      viewer.values = viewer.values.concat(Array.from(channels[0].values));
    }
    viewer.runs.push(...(news?.results.map(({ run }) => run) ?? []));
    if (viewer.stalled) viewer.held.push(acknowledge);
    else acknowledge();
  };
  (await openSocket(url, { onFrame })).emit("watch", bench.id);
  return viewer;
}

test("a stalled browser is sent one frame, while 20 others and the recording get every sample", async () => {
  const { lab, url, bench } = await servedChain();
  const [stalled, ...healthy] = await Promise.all(Array.from({ length: 21 }, () => viewerOf(url, bench)));
  stalled.stalled = true;
  await expect.poll(() => stalled.held.length).toBe(1);
  await bench.pluck(18);
  await expect.poll(() => healthy.every(({ runs }) => runs.length > 0)).toBe(true);
  expect(stalled.held).toHaveLength(1);

  stalled.stalled = false;
  stalled.held[0]();
  await expect.poll(() => stalled.runs).toEqual([1]);

  await lab.close();
  const recording = await readSessionRecording(await openSession(bench.sessionDir));
  expect(recording.timeS.length).toBe(Math.round(recording.timeS.at(-1) * RATE_HZ) + 1);
  for (const { timeS, values } of [stalled, ...healthy]) {
    const first = Math.round(timeS[0] * RATE_HZ);
    expect(values.join()).toBe(recording.channels[0].values.subarray(first, first + values.length).join());
  }
});

test("a refused command comes back as one sentence, and a new session voids what the browser holds", async () => {
  const { url, bench } = await servedChain();
  const viewer = await viewerOf(url, bench);
  const send = async (id, body) => {
    const { status, text } = await ask(`${url}/api/benches/${id}/commands`, { body });
    return text ? `${status} ${JSON.parse(text).message}` : status;
  };
  expect(await send(bench.id, { kind: "set", forceN: 5000 })).toMatch(/^400 .*3000/);
  expect(await send(bench.id, { kind: "set", forceN: "much" })).toMatch(/^400 .*the force must be a number/);
  expect(await send("lathe", { kind: "stop" })).toMatch(/^404 There is no such bench/);

  expect(await send(bench.id, { kind: "pluck", amplitudeMm: "17,5" })).toBe(204);
  await expect.poll(() => viewer.runs).toEqual([1]);
  expect(await send(bench.id, { kind: "new-session", operator: "Ольга" })).toBe(204);
  await expect.poll(() => viewer.runs).toEqual([]);
  await expect.poll(() => viewer.timeS[0]).toBe(0);
});

test("thinning keeps a lone spike of either sign in every channel, in order", () => {
  const timeS = Float64Array.from({ length: 10_000 }, (_, index) => index / 100_000);
  const spiky = (up, down) => timeS.map((_, index) => (index === up ? 5 : index === down ? -3 : 0));
  const channels = [{ values: spiky(1234, 1236) }, { values: spiky(7777, 7775) }];
  const thinned = thinSamples({ timeS, channels }, 0.001);
  expect(thinned.timeS.length).toBe(200);
  expect(thinned.channels.map(({ values }) => [...values].filter(Boolean))).toEqual([
    [5, -3],
    [-3, 5],
  ]);
});
