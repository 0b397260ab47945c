import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { ticksOf } from "../../../../charts/svg/scale.ts";
import { formatNumber } from "../../../../core/number-text.ts";
import type { SpectrogramImage } from "../../../../results/archive/window-analysis.ts";
import { Card, Loaded, NumberField, useFollowing, type Span } from "../../ui/index.ts";
import type { SessionKey } from "./opened-session.ts";

/** Dark blue through green to yellow. It rises steadily in lightness, so it reads the same without colour. */
const RAMP = [
  [16, 20, 56],
  [44, 84, 140],
  [36, 146, 140],
  [122, 204, 88],
  [252, 236, 90],
];

function colourAt(share: number): number[] {
  const position = share * (RAMP.length - 1);
  const below = Math.min(Math.floor(position), RAMP.length - 2);
  return RAMP[below].map((part, i) => part + (RAMP[below + 1][i] - part) * (position - below));
}

function paint(canvas: HTMLCanvasElement, { levelsDb, floorDb }: SpectrogramImage): void {
  const [width, height] = [levelsDb.length, levelsDb.at(0)?.length ?? 0];
  if (width * height === 0) return;
  const pixels = new ImageData(width, height);
  levelsDb.forEach((frame, x) =>
    frame.forEach((levelDb, bin) => {
      pixels.data.set([...colourAt(1 - levelDb / floorDb), 255], 4 * ((height - 1 - bin) * width + x));
    }),
  );
  Object.assign(canvas, { width, height }).getContext("2d")?.putImageData(pixels, 0, 0);
}

function Ticks({ span: [least, greatest], side }: { span: Span; side: "left" | "bottom" }) {
  const ticks = greatest > least ? ticksOf({ label: "" }, [least, greatest], 6) : [];
  return (
    <div class={`sessions-ticks from-${side}`} aria-hidden="true">
      {ticks.map(({ value, label }) => (
        <span key={label} style={{ [side]: `${(100 * (value - least)) / (greatest - least)}%` }}>
          {label}
        </span>
      ))}
    </div>
  );
}

function Picture({ image, unit }: { image: SpectrogramImage; unit?: string }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => void (canvas.current && paint(canvas.current, image)), [image]);
  const { fromS, toS, topHz, peak, floorDb } = image;
  const gradient = `linear-gradient(to right, ${RAMP.map((colour) => `rgb(${colour.join(" ")})`).join(", ")})`;
  return (
    <>
      <div class="sessions-spectrogram muted">
        <span class="sessions-upright">Frequency, Hz</span>
        <Ticks span={[0, topHz]} side="bottom" />
        <canvas ref={canvas} role="img" aria-label={`Spectrogram up to ${formatNumber(topHz, 3)} Hz`} />
        <Ticks span={[fromS, toS]} side="left" />
        <span class="sessions-across">Time, s</span>
      </div>
      <div class="row muted">
        −{-floorDb} dB <span class="sessions-ramp" style={{ background: gradient }} /> 0 dB, which is an
        amplitude of {formatNumber(peak, 3)} {unit}
      </div>
    </>
  );
}

interface SpectrogramCardProps {
  of: SessionKey;
  span: Span;
  channel: { name: string; unit?: string };
}

export function SpectrogramCard({ of, span: [fromS, toS], channel }: SpectrogramCardProps) {
  const [topHz, setTopHz] = useState<number>();
  const [frameS, setFrameS] = useState<number>();
  const query = { ...of, fromS, toS, channel: channel.name, topHz, frameS };
  const image = useFollowing<SpectrogramImage>("/sessions/spectrogram", query);
  const settings = (
    <div class="row sessions-settings">
      <NumberField
        label="Up to"
        unit="Hz"
        placeholder="automatic"
        min={0.01}
        value={topHz}
        onChange={setTopHz}
      />
      <NumberField
        label="Frame"
        unit="s"
        placeholder="automatic"
        min={0.0001}
        value={frameS}
        onChange={setFrameS}
      />
    </div>
  );
  return (
    <Card title={`Spectrogram of ${channel.name}`} actions={settings}>
      <Loaded of={image}>{(data) => <Picture image={data} unit={channel.unit} />}</Loaded>
    </Card>
  );
}
