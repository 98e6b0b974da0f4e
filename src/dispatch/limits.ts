/** Every period, patience and threshold of dispatch. */
export const LIMITS = {
  /** As often as positions arrive. */
  tickMs: 250,
  /** Coverage and healing need no more. */
  slowTickMs: 1000,
  /** A drone from which nothing at all has come for this long, or whose position is this old, may be elsewhere. */
  quietMs: 1500,
  oldestFixMs: 3000,
  /** How long a station that has just started waits to hear of a drone before it calls that a fault. */
  firstHeardMs: 4500,
  /** A clearance or a stop that has not been obeyed in this time is taken back. */
  obeyMs: 8000,
  /** An order to land or return is repeated for this long. */
  orderMs: 25_000,
  /** A report of the wrong item may be one that was sent before a command took effect. */
  tamperedMs: 4000,
  /** How often the journal notes where the drones are. */
  sightingsMs: 15_000,
  /** The journal's clock and a vehicle's differ by more than this only if one of them was set. */
  clockStepMs: 20_000,
  /** A drone that has been silent this long has more likely fallen than flown on, so its failsafes block no more. */
  silentPatienceMs: 6 * 60_000,
  /** Each exchange retries by itself, so three failures mean a link too poor to launch on. */
  groundTries: 3,
  /** Each mission is checked as it joins the queue, and a whole swarm's in one tick would delay a heartbeat. */
  uploadsQueued: 32,
  /** Lower than this, a drone is left to finish its take-off or landing rather than being stopped. */
  stoppableAboveM: 3,
  /** Only lower than this is it left to do so even where another is coming at it. */
  lowestTurnM: 1.5,
  /** A drone gives way no lower than this. */
  lowestRefugeM: 5,
  /** A drone that is this far under its planned height above the ground has strayed from it. */
  sunkM: 3,
  /** A copter may tip over on ground that is steeper than this. */
  steepDeg: 15,
  airborneAboveM: 0.5,
  /** Lower than this, a drone that does not move is on the ground. */
  downM: 1,
  /** Slower than this, a change of height may be the barometer's alone. */
  climbingMps: 0.2,
  /** A drone that has only just been told to give way is at rest because it has not yet begun to. */
  givingWayStartsMs: 3000,
  /** Where a drone stands counts only once it has been reported for this long. */
  movedMs: 1000,
  /** A braking drone swings back through zero speed, so it has stopped only after staying this slow for this long. */
  stoppedMps: 0.6,
  stoppedMs: 1000,
  /** The least that counts as having been moved on the ground, where the tracking margin is smaller still. */
  leastMovedM: 1,
  /** A plan no longer stands for a drone that has lost this much of its charge since. */
  staleChargeFraction: 0.03,
  /** A landing this near the pad is home. */
  homeWithinM: 5,
  /** A recalled drone with less than this left of its way out finishes it: turning round would take as long. */
  turnRoundAboveS: 15,
  /** How long a drone waits for one that is not moving before it is given another route. */
  blockedMs: 30_000,
  /** How long a drone that is wanted home waits for more room than the plan gave it. A new route is tried first. */
  crowdedMs: 45_000,
  /** Routes are planned to exactly the clearance, which rounding must not turn into a conflict. */
  clearanceToleranceM: 0.25,
  /** A drone at the end of its way out that has not settled after this long is off station. */
  settleOnStationMs: 20_000,
  /** The way home is budgeted at this multiple of its cost in the drone's own wind, or the next where it shows none. */
  homeCostFactor: 1.1,
  unknownWindFactor: 1.3,
  /** Home is in doubt where a drone would land with less than this share of its reserve. */
  doubtfulReserve: 0.75,
  /** As a share of the cruising speed: the least that is progress. */
  stalledHeadway: 0.25,
  /** A leg overruns after this many times its nominal time, and this much more. */
  overrunFactor: 2,
  overrunS: 15,
  /** Batteries report whole percentages. */
  batteryStepFraction: 0.01,
  /** However small the reserve, a drone that cannot get home lands with this much. */
  leastChargeFraction: 0.05,
  /** What a landing takes beyond its nominal time before the next can begin: settling, disarming, and the news of it. */
  turnOverS: 10,
  /** The queue home is forecast for drones that leave within this time, this often, and less often in a large swarm. */
  queueHorizonS: 480,
  queueForecastMs: 3000,
  queueForecastEachMs: 60,
  /** A drone that stands this near a pad is on it. */
  padRadiusM: 1.5,
  /** A drone is held for a taken pad from this far out, so that it does not stop over whoever clears it. */
  padWatchM: 50,
  /** A person needs this long to clear a pad. After that the drone lands beside it. */
  padPatienceMs: 180_000,
  /** A drone stops waiting for a mere guess this long before its battery is due, since the queue for the pads follows. */
  guessMarginS: 60,
  /** A relief is sent this long, plus `reliefSlowness` times its flight, ahead: upload, arming and one failure. */
  reliefLeadS: 60,
  reliefSlowness: 1.5,
  /** Reliefs from one depot leave in turn. */
  reliefSpacingS: 20,
  /** With less of the hold left than this, no replacement would arrive. */
  worthHealingS: 15,
  /** A route home is planned in milliseconds. One that takes this long is given up for any clear way home. */
  routeDeadlineS: 10,
  /** Planning that has run this long makes way for more urgent work. Shorter work is quicker to finish than to stop. */
  preemptAfterMs: 1000,
  /** Between a route that could not be planned and the next try. */
  rerouteMs: 5000,
  /** A search that found nothing is repeated, as routes and batteries change. */
  replanMs: 20_000,
  /** The least overlap that counts as cover when deciding whether a drone is still needed. */
  leastOverlapM: 0.25,
  /** A repeated alert about the same drones is held back for this long. */
  repeatAlertMs: 15_000,
  /** A journal this old belongs to an earlier outing, unless its drones are still due to be flying. */
  earlierOutingMs: 10 * 60_000,
} as const;
