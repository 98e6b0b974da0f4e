// People at the sticks, who do not look where the others are.
const STILL = { x: 0, y: 0, z: 0 };
const LEAST_FLYING_M = 4;
const MOST_CLIMB_MPS = 1.5;

export const isHandFlown = (copter) => copter.airborne && copter.mode === 'LOITER';

/**
 * Flies straight legs, each as `nextLeg` gives it, until a failsafe takes the drone. The returned function centres the
 * sticks, and says whether the pilot still had it.
 */
function flyLegs({ clock }, copter, nextLeg, { takesOver }) {
  let hasIt = !takesOver;
  const flying = clock.schedule(function () {
    if (copter.position.altitudeM < LEAST_FLYING_M) return void this.schedule(undefined, 500);
    if (hasIt && !isHandFlown(copter)) return;
    hasIt = true;
    const { velocity, seconds } = nextLeg();
    copter.pilotFly(velocity);
    this.schedule(undefined, 1000 * seconds);
  });
  return () => {
    flying.unsubscribe();
    if (!hasIt || !isHandFlown(copter)) return false;
    copter.pilotFly(STILL);
    return true;
  };
}

function legTo(from, to, speedMps) {
  const [x, y, z] = [to.x - from.x, to.y - from.y, to.z - from.z];
  const seconds = Math.max(Math.hypot(x, y) / speedMps, Math.abs(z) / MOST_CLIMB_MPS, 5);
  return { velocity: { x: x / seconds, y: y / seconds, z: z / seconds }, seconds };
}

/** Takes the drone once it is off the ground, and hovers or roams within 50 m of there. */
export function wander(field, copter) {
  const { draw } = field;
  const centre = copter.position;
  const restless = draw.chance(0.7);
  const nextLeg = () => {
    if (!restless || draw.chance(0.3)) return { velocity: STILL, seconds: draw.between(8, 30) };
    const z = Math.max(copter.pad.z + 10, centre.z + draw.between(-10, 10));
    const to = { x: centre.x + draw.between(-50, 50), y: centre.y + draw.between(-25, 25), z };
    return legTo(copter.position, to, draw.between(1, 5));
  };
  return flyLegs(field, copter, nextLeg, { takesOver: true });
}

/** Takes off, and flies through the place where `target` is, then through those of others, 30 m past each. */
export function crossOver(field, copter, target) {
  const { draw } = field;
  copter.pilotTakeOff(Math.max(12, target.position.altitudeM));
  const nextLeg = () => {
    const { x, y, z } = target.position;
    const leg = legTo(copter.position, { x, y, z: Math.max(z, copter.pad.z + 12) }, draw.between(3, 8));
    const { velocity } = leg;
    target = draw.pick(field.fleet.filter((other) => other.airborne && other !== copter)) ?? target;
    const beyondS = Math.min(30 / Math.hypot(velocity.x, velocity.y), 5 / Math.abs(velocity.z), 10);
    return { velocity, seconds: leg.seconds + beyondS };
  };
  return flyLegs(field, copter, nextLeg, { takesOver: false });
}
