// Made-up ground for one seed: a long slope, a ridge, knolls and hollows, and ripples on all of them.
const SURVEY_M = 10;

function along(draw) {
  const rad = draw.between(0, 2 * Math.PI);
  const [east, north] = [Math.sin(rad), Math.cos(rad)];
  return (x, y) => x * east + y * north;
}

function drawFeatures(draw, { west, east, south, north }) {
  const anywhere = () => [draw.between(west, east), draw.between(south, north)];
  const [slopeWay, slopeAt, slopeM] = [along(draw), anywhere(), draw.between(120, 350)];
  const [ridgeWay, ridgeAt, ridgeM] = [along(draw), anywhere(), draw.between(40, 120)];
  const [rippleWay, rippleM] = [along(draw), draw.between(12, 30)];
  const [steepness, ridgeShare] = [draw.between(0.2, 1), draw.between(-0.6, 1.2)];
  const knolls = Array.from({ length: draw.pick([1, 2, 3, 4]) }, () => {
    const [[atX, atY], widthM, share] = [anywhere(), draw.between(35, 150), draw.between(-0.7, 1)];
    return (x, y) => share * widthM * Math.exp(-((x - atX) ** 2 + (y - atY) ** 2) / widthM ** 2);
  });
  return [
    (x, y) => steepness * slopeM * Math.tanh(slopeWay(x - slopeAt[0], y - slopeAt[1]) / slopeM),
    (x, y) => ridgeShare * ridgeM * Math.exp(-((ridgeWay(x - ridgeAt[0], y - ridgeAt[1]) / ridgeM) ** 2)),
    (x, y) => 0.08 * rippleM * Math.sin(rippleWay(x, y) / rippleM),
    ...knolls,
  ];
}

/** Its steepest slope within `box` is `slopeDeg`. */
export function drawHills(draw, box, slopeDeg) {
  const features = drawFeatures(draw, box);
  const shape = (x, y) => features.reduce((sum, feature) => sum + feature(x, y), 0);
  let steepest = 0;
  for (let x = box.west; x <= box.east; x += SURVEY_M) {
    for (let y = box.south; y <= box.north; y += SURVEY_M) {
      const here = shape(x, y);
      steepest = Math.max(steepest, Math.hypot(shape(x + 1, y) - here, shape(x, y + 1) - here));
    }
  }
  const scale = Math.tan((slopeDeg * Math.PI) / 180) / steepest;
  // Some sites straddle sea level.
  const baseM = draw.chance(0.15) ? 0 : draw.between(100, 2000);
  return (x, y) => baseM + scale * shape(x, y);
}
