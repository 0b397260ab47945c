/** Plain geometry on recovered profiles, which knows nothing of the line of action that they came from. */

/** The working flanks: the teeth without their root fillets. */
export function flanksOf({ profiles }) {
  return profiles.teeth.map((tooth) => tooth.slice(-profiles.rack.length));
}

function halfAngleAt(flank, radiusMm) {
  const above = flank.findIndex((point) => point.radiusMm >= radiusMm);
  if (above < 1) return undefined;
  const [lower, upper] = [flank[above - 1], flank[above]];
  const share = (radiusMm - lower.radiusMm) / (upper.radiusMm - lower.radiusMm);
  return lower.halfAngleRad + share * (upper.halfAngleRad - lower.halfAngleRad);
}

/** Turns the pinion from contact at the pitch point, and finds how far its flank pushes the wheel and where they touch. */
export function rolled({ gears }, [pinion, wheel], pinionTurnRad) {
  const [R1, R2] = gears.map(({ pitchRadiusMm }) => pitchRadiusMm);
  const pushes = pinion.flatMap(({ radiusMm, halfAngleRad }) => {
    const angle = pinionTurnRad + halfAngleRad - halfAngleAt(pinion, R1);
    const touch = { x: radiusMm * Math.sin(angle), y: radiusMm * Math.cos(angle) - R1 };
    const onWheel = halfAngleAt(wheel, Math.hypot(touch.x, R2 - touch.y));
    if (onWheel === undefined) return [];
    return { touch, wheelTurnRad: Math.atan2(touch.x, R2 - touch.y) + onWheel - halfAngleAt(wheel, R2) };
  });
  return pushes.reduce((most, push) => (push.wheelTurnRad > most.wheelTurnRad ? push : most));
}

/** Of the circle through the flank's point at this radius and its two neighbours. Convex is positive. */
export function curvatureNear(flank, radiusMm) {
  const index = flank.findIndex((point) => Math.abs(point.radiusMm - radiusMm) < 1e-7);
  const [a, b, c] = flank.slice(index - 1, index + 2).map((point) => ({
    x: point.radiusMm * Math.sin(point.halfAngleRad),
    y: point.radiusMm * Math.cos(point.halfAngleRad),
  }));
  const side = (from, to) => Math.hypot(to.x - from.x, to.y - from.y);
  const twiceArea = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  return (2 * twiceArea) / (side(a, b) * side(b, c) * side(a, c));
}
