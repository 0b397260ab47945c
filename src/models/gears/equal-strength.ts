import { codeOf } from "../../core/rig-error.ts";
import type { Warning } from "../../core/warning.ts";
import { possibleContactAt } from "./contact.ts";
import { engagementOf } from "./engagement.ts";
import { isWithinTip, linePointOf, type Half } from "./line-of-action.ts";
import { boundary, evenSteps } from "./numerics.ts";
import { USUAL_LIMITS, type MeshLimits } from "./pair-checks.ts";
import { impossibleGeometry, tipReachMm, type Pair } from "./pair.ts";
import { poseAlong, type Pose, type Segment } from "./segments.ts";
import { synthesise, type Synthesis } from "./synthesis.ts";

/** The involute's half of the line is divided into this many pieces, each of which may become an arc. */
const PIECES = 5;
/** No line reaches the tip circle in more pieces than this. */
const MOST_PIECES = 4 * PIECES;
/** Lets a straight line leave the pitch point, where the ratio is 1 but for rounding. */
const ROUNDING = 1e-9;
/** Stress ratios to try, where the limits forbid the one that was asked for. */
const RATIO_STEPS = 12;
const HIGHEST_RATIO = 4;

/** Four digits, so that the printed line can be typed into a description and gives the same mesh. */
const typeable = (lengthMm: number) => Number(lengthMm.toPrecision(4));

interface Aim {
  stressRatio: number;
  /** Lets a piece with stress to spare bend toward the pitch line, which lengthens the contact. */
  mayEase: boolean;
}

/** The piece that bends away from the pitch line least, and still keeps the stress within the aim. */
function nextPiece(pair: Pair, half: Half, start: Pose, lengthMm: number, aim: Aim): Segment {
  const arcOf = (curvature: number): Segment => ({ type: "arc", radiusMm: 1 / curvature, lengthMm });
  const keepsAim = (curvature: number) =>
    evenSteps(lengthMm / 4, lengthMm, 3).every((alongMm) => {
      const arc = arcOf(curvature);
      const contact = possibleContactAt(pair, linePointOf(half, poseAlong(start, arc, alongMm), arc));
      return contact !== undefined && contact.stressRatio <= aim.stressRatio + ROUNDING;
    });

  // A piece turns by a sixth of a radian at most; beyond that the stress no longer falls steadily with the bend.
  const sharpest = 1 / (6 * lengthMm);
  if (!aim.mayEase && keepsAim(0)) return { type: "straight", lengthMm };
  const curvature = boundary(keepsAim, sharpest, aim.mayEase ? -sharpest / 4 : 0, 24);
  return curvature === 0
    ? { type: "straight", lengthMm }
    : { type: "arc", radiusMm: typeable(1 / curvature), lengthMm };
}

/** Runs of straight pieces as one, and none at the end, where the line runs on straight anyway. */
function joinStraights(pieces: Segment[]): Segment[] {
  const joined: Segment[] = [];
  for (const piece of pieces.slice(0, pieces.findLastIndex(({ type }) => type !== "straight") + 1)) {
    const previous = joined.at(-1);
    if (piece.type === "straight" && previous?.type === "straight") {
      previous.lengthMm = typeable((previous.lengthMm ?? 0) + (piece.lengthMm ?? 0));
    } else joined.push({ ...piece });
  }
  return joined;
}

function layHalf(pair: Pair, half: Half, aim: Aim): Segment[] {
  const lengthMm = typeable(Math.abs(tipReachMm(pair.gears[half === "approach" ? 1 : 0])) / PIECES);
  const pieces: Segment[] = [];
  let pose: Pose = { xMm: 0, yMm: 0, headingRad: pair.workingAngleRad };
  while (isWithinTip(pair, half, pose) && pieces.length < MOST_PIECES) {
    const piece = nextPiece(pair, half, pose, lengthMm, aim);
    pieces.push(piece);
    pose = poseAlong(pose, piece, lengthMm);
  }
  return joinStraights(pieces);
}

/** The mesh that holds the stress to `stressRatio`, if it passes every check. */
function soundMesh(pair: Pair, stressRatio: number, limits: MeshLimits): Synthesis | undefined {
  for (const mayEase of [false, true]) {
    const aim = { stressRatio, mayEase };
    const design = { approach: layHalf(pair, "approach", aim), recess: layHalf(pair, "recess", aim) };
    try {
      const mesh = synthesise(pair, design, limits);
      if (mesh.checks.every(({ status }) => status === "pass")) return mesh;
    } catch (error) {
      if (codeOf(error) !== "impossible-geometry") throw error;
    }
  }
  return undefined;
}

/** The sound mesh with the lowest stress above a ratio that the limits forbid. */
function nearestSoundMesh(pair: Pair, forbiddenRatio: number, limits: MeshLimits): Synthesis | undefined {
  const isSound = (ratio: number) => soundMesh(pair, ratio, limits) !== undefined;
  const highest = Math.min(HIGHEST_RATIO, engagementOf(pair).peak.stressRatio);
  const ratios = evenSteps(forbiddenRatio, Math.max(highest, forbiddenRatio), RATIO_STEPS);
  const first = ratios.findIndex(isSound);
  return first < 1
    ? undefined
    : soundMesh(pair, boundary(isSound, ratios[first], ratios[first - 1], 8), limits);
}

/**
 * Bends the line of action until the stress nowhere exceeds `stressRatio` times the pitch point's, or as near as the
 * limits allow. The angle at the pitch point and the tip circles stay the involute pair's.
 */
export function equalStrengthMesh(
  pair: Pair,
  stressRatio = 1,
  limits = USUAL_LIMITS,
): Synthesis & { warnings: Warning[] } {
  const mesh = soundMesh(pair, stressRatio, limits) ?? nearestSoundMesh(pair, stressRatio, limits);
  if (!mesh) {
    // Geometry that no line can mend has a more exact message of its own.
    const unmet = synthesise(pair, { approach: [], recess: [] }, limits).checks.find(
      ({ status }) => status !== "pass",
    );
    throw impossibleGeometry(
      `No line of action passes the ${unmet?.code.replaceAll("-", " ") ?? "mesh"} check on this pair. ` +
        "Change the shift or the teeth, or ease leastContactRatio and leastTipThickness.",
    );
  }
  const reached = mesh.engagement.peak.stressRatio;
  const message = `The limits stop the stress ratio at ${reached.toFixed(3)}, short of ${stressRatio}.`;
  return { ...mesh, warnings: reached > stressRatio + 0.002 ? [{ code: "aim-missed", message }] : [] };
}
