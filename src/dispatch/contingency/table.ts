// What can be wrong with a drone in the air, and what is done about it. The gravest comes first, and of several faults
// the first decides, so two at once need no rule of their own. docs/contingencies.md is generated from this table.
import type { VehicleState } from '../../autopilot/types.js';
import { hoverWh } from '../../performance/energy.js';
import { slowerLandingS } from '../../separation/reach.js';
import { describeLowPoint, lowPointAhead, tooLowByM } from '../clearance/terrain.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { named } from '../named.js';
import type { EventType, FaultCode, StationEvent } from '../types.js';
import { ifUnheardOf, isHolding, isOurs } from '../vehicle/conduct.js';
import {
  batteryLeftS,
  chargeAtHomeWh,
  chargeLandedHereWh,
  headway,
  isUrgent,
  leastChargeWh,
} from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { unseenDriftM } from '../vehicle/uncertainty.js';
import { isNearStation, stationError } from '../vehicle/watch.js';

export const ACTIONS = {
  'keep-clear': 'It is sent nothing, and the others keep clear of wherever it may be.',
  land: 'It lands where it is or close by, once the air under it is clear.',
  climb: 'It climbs at once, and then comes home by a new route.',
  return: 'It comes home by a cleared route.',
  replace: 'Another drone takes its stretch.',
  warn: 'The operator is told.',
};

export type Action = keyof typeof ACTIONS;

interface Facts {
  member: Member;
  heard: VehicleState | undefined;
  nowMs: number;
  limits: Context['settings']['flight'];
}

interface Row {
  wrong: string;
  /** It counts once it has lasted this long. */
  afterS: number;
  action: Action;
  event: [EventType, StationEvent['level']];
  /** What to say, after the drone's name, where the fault is there. */
  found(facts: Facts): string | false | undefined;
}

/** A line that was too low is so until it clears by this much more, so that the alert does not come and go. */
const SETTLED_M = 2;

function slowerLandingWh({ track: { report }, course: { flyer, ground } }: Member): number {
  return report ? hoverWh(slowerLandingS([report.at, ground.under(report.at)], flyer), flyer.airframe) : 0;
}

const percent = (wh: number, { sortie }: Member) =>
  `${Math.max(0, (100 * wh) / sortie.drone.airframe.capacityWh).toFixed(0)}%`;
const isLow = ({ track }: Member, limitV: number) => track.cellV !== undefined && track.cellV < limitV;
const volts = ({ track }: Member) => `${track.cellV!.toFixed(2)} V a cell under load`;

export const CONTINGENCIES: Record<FaultCode, Row> = {
  silent: {
    wrong: 'Nothing has been heard from it for 4.5 s.',
    afterS: 0,
    action: 'keep-clear',
    event: ['silent', 'alert'],
    found: ({ member, heard, nowMs }) =>
      member.track.silent &&
      (heard !== undefined || member.track.spells.lastedMs('silent') > LIMITS.firstHeardMs) &&
      `has fallen silent. ${ifUnheardOf(member.state)}${lastSeen(member, nowMs)}`,
  },
  'no-position': {
    wrong: 'It is heard, but its estimator has no position.',
    afterS: 0,
    action: 'keep-clear',
    event: ['contingency', 'alert'],
    found: ({ member, heard, nowMs }) =>
      !member.track.silent &&
      heard?.noPosition !== undefined &&
      `has lost its position estimate: ${heard.noPosition}.${lastSeen(member, nowMs)}`,
  },
  deaf: {
    wrong: 'It is heard, but answers nothing that is sent to it.',
    afterS: 0,
    action: 'keep-clear',
    event: ['contingency', 'alert'],
    found: ({ member, heard }) =>
      !member.track.silent && heard?.deaf && `is heard, but does not hear us. ${ifUnheardOf(member.state)}`,
  },
  'battery-exhausted': {
    wrong: 'It cannot get home, and landing at once would leave it half its reserve or less.',
    afterS: 0,
    action: 'land',
    event: ['battery', 'alert'],
    found({ member, nowMs }) {
      const leastWh = leastChargeWh(member);
      const hereWh = (chargeLandedHereWh(member, nowMs) ?? Infinity) - slowerLandingWh(member);
      if (hereWh > leastWh) return false;
      const homeWh = chargeAtHomeWh(member, nowMs)!;
      // High over a valley, home can cost less than the landing. One that is held up waits only while it could still land.
      const isHeldUp = member.waitsFor.length > 0 || member.spells.lastedMs('blocked') >= 0 || member.flight.noRoute;
      if (homeWh > leastWh && (!isHeldUp || hereWh > leastWh / 2)) return false;
      const onLastLeg = member.state.is === 'en-route' && member.flight.leg === member.course.legs.length - 1;
      const getsHome = (onLastLeg || member.returnsByOrder) && homeWh > leastWh / 2;
      return !getsHome && 'cannot get home, and its battery is nearly empty.';
    },
  },
  'voltage-collapsed': {
    wrong: 'Its voltage under load is below `flight.criticalCellV` a cell.',
    afterS: 3,
    action: 'land',
    event: ['battery', 'alert'],
    found({ member, limits }) {
      // On its way to where it lands, the lighter load of a descent must not pass for a recovery.
      const isOnItsWay = member.has('voltage-collapsed') && member.flight.outsideSinceMs !== null;
      return (
        isLow(member, isOnItsWay ? Infinity : limits.criticalCellV) && `is down to ${volts(member)}, and must land.`
      );
    },
  },
  'too-low': {
    wrong:
      'It is over 3 m under its planned height, and within 2 s of being lower than `rules.terrainAllowanceM` over the ground.',
    afterS: 0,
    action: 'climb',
    event: ['contingency', 'alert'],
    found({ member }) {
      const { state, flight, track } = member;
      const isLow = isOurs(state) && (flight.onBoard || member.has('too-low')) && tooLowByM(member) !== undefined;
      return (
        isLow && `is only ${Math.max(0, track.last!.heightM).toFixed(0)} m over the ground. It climbs, and comes home.`
      );
    },
  },
  'home-in-doubt': {
    wrong: 'At the headway that it makes, it would land with under three quarters of its reserve.',
    afterS: 8,
    action: 'return',
    event: ['battery', 'alert'],
    found({ member, nowMs }) {
      const leftWh = isOurs(member.state) ? chargeAtHomeWh(member, nowMs) : null;
      if (leftWh === null || leftWh >= LIMITS.doubtfulReserve * member.sortie.reserveWh) return false;
      return `may not get home: it would land with ${percent(leftWh, member)}. It lands where it is if it must.`;
    },
  },
  'voltage-low': {
    wrong: 'Its voltage under load is below `flight.lowCellV` a cell, whatever its percentage says.',
    afterS: 3,
    action: 'return',
    event: ['battery', 'alert'],
    found: ({ member, limits }) =>
      isLow(member, limits.lowCellV) && `has only ${volts(member)}, so its way home is in doubt.`,
  },
  'autopilot-critical': {
    wrong: 'Its heartbeat says CRITICAL, and its own failsafe has left it flying on.',
    afterS: 2,
    action: 'return',
    event: ['contingency', 'alert'],
    found({ member, heard }) {
      if (!isOurs(member.state) || !member.track.heartbeat?.value.failsafe) return false;
      const cause = heard!.failing.battery ? ' for its battery' : heard!.failing.radio ? ' for its RC link' : '';
      return `reports a critical state${cause}.`;
    },
  },
  'leg-overrun': {
    wrong: 'It makes under a quarter of its cruising speed, or has taken twice its time over a leg.',
    afterS: 15,
    action: 'return',
    event: ['contingency', 'alert'],
    found({ member, nowMs }) {
      const { state, course } = member;
      if (state.is !== 'en-route' || !member.track.reported) return false;
      const isLate =
        (nowMs - state.sinceMs) / 1000 >
        LIMITS.overrunFactor * course.legs[state.flight.leg]!.nominalS + LIMITS.overrunS;
      return (
        (isLate || (headway(member) ?? 1) < LIMITS.stalledHeadway) &&
        'is overrunning its leg, perhaps against the wind.'
      );
    },
  },
  'battery-due': {
    wrong: 'It must leave now to land above its reserve.',
    afterS: 0,
    action: 'return',
    event: ['battery', 'warning'],
    found({ member, nowMs }) {
      const { aim, paused, sortie } = member.flight;
      if (!isOurs(member.state) || (aim === 'home' && !paused)) return false;
      // One that is already coming home may be paused for a gate's time more.
      const graceS = aim === 'home' ? sortie.gateS : 0;
      return (batteryLeftS(member, nowMs) ?? Infinity) + graceS <= 0 && 'must come home to land above its reserve.';
    },
  },
  'off-station': {
    wrong: 'It is further from its station than twice the limits of arrival.',
    afterS: 0,
    action: 'replace',
    event: ['off-station', 'warning'],
    found({ member, nowMs, limits }) {
      const { state } = member;
      const error = isHolding(state) ? stationError(member) : undefined;
      if (!error || (state.is === 'settling' && nowMs - state.sinceMs < LIMITS.settleOnStationMs)) return false;
      const [errorM, heightM] = [error.errorM, Math.abs(error.heightErrorM)];
      // Twice, so that a drone at the edge of the limits does not come and go.
      const isOff = !isNearStation(member, limits, 2);
      return isOff && `is off station, by ${errorM.toFixed(1)} m and ${heightM.toFixed(1)} m in height.`;
    },
  },
  'ground-ahead': {
    wrong: 'Its autopilot is taking it home by a line that passes too low. An RTL of your own is turned into a recall.',
    afterS: 0,
    action: 'warn',
    event: ['contingency', 'alert'],
    found({ member }) {
      const { state, track, sysid } = member;
      const low = !isOurs(state) && lowPointAhead(member, member.has('ground-ahead') ? SETTLED_M : 0);
      if (!low) return false;
      const { at, geo } = track.last!;
      const heightM = Math.ceil(Math.max(geo.altitudeM, low.at.z - member.course.pad.z) + low.shortM);
      const climb = Number.isNaN(heightM) ? 'take over' : `climb to ${heightM} m above its pad`;
      return `is going home by a line that would ${describeLowPoint(low, at)}. Order recall ${sysid} at once, for a route that clears it, or have its pilot ${climb}.`;
    },
  },
  'way-blocked': {
    wrong: 'It is spending its reserve, waiting for its way home to clear.',
    afterS: 30,
    action: 'warn',
    event: ['battery', 'alert'],
    found({ member, nowMs }) {
      const { state, waitsFor } = member;
      if (!isOurs(state) || state.is === 'en-route' || state.flight.aim !== 'home' || !isUrgent(member, nowMs))
        return false;
      const obstacle = waitsFor.length > 0 ? named('drone', waitsFor) : 'a clear way';
      return `is spending its reserve, waiting for ${obstacle}. Clear its way, or it will land where it is. If you can see that the way is clear, give it the order rtl.`;
    },
  },
  'position-degraded': {
    wrong: 'It has lost its RTK fix, or its accuracy is clearly worse than planned. The others keep further from it.',
    afterS: 2,
    action: 'warn',
    event: ['contingency', 'warning'],
    found({ member, heard }) {
      const { hasLostRtk, accuracyM } = member.track.errors;
      const isWidened = member.isLessAccurateThanPlanned;
      if ((!hasLostRtk && !isWidened) || heard?.noPosition !== undefined) return false;
      const margins = isWidened ? 'Its margins are widened to match.' : 'The plan allows for that.';
      return `${hasLostRtk ? 'has lost its RTK fix, and ' : ''}knows its place to ${accuracyM.toFixed(1)} m. ${margins}`;
    },
  },
  'height-drift': {
    wrong:
      'Its GPS shows that its barometer has drifted by more than `rules.heightDriftM`. The others keep further from it.',
    afterS: 2,
    action: 'warn',
    event: ['contingency', 'warning'],
    found({ member }) {
      const { driftM } = member.track.errors;
      return (
        Math.abs(driftM) > unseenDriftM(member.job) &&
        `is at least ${Math.abs(driftM).toFixed(0)} m ${driftM > 0 ? 'lower' : 'higher'} than its barometer says. Its margins are widened to match.`
      );
    },
  },
  late: {
    wrong: 'Its telemetry arrives seconds late. It stays on its mission, and the others reckon with its true age.',
    afterS: 1,
    action: 'warn',
    event: ['contingency', 'alert'],
    found({ member, heard }) {
      const lateMs = member.track.reported ? heard!.position!.value.lateMs : 0;
      return (
        lateMs > LIMITS.oldestFixMs &&
        `is heard ${(lateMs / 1000).toFixed(0)} s late, so it cannot be stopped or give way.`
      );
    },
  },
  'id-clash': {
    wrong: 'Another aircraft answers to its system id.',
    afterS: 0,
    action: 'warn',
    event: ['contingency', 'alert'],
    found: ({ heard }) => heard?.idConflict && 'shares its system id with another aircraft. Switch that one off.',
  },
  'battery-unknown': {
    wrong: 'It reports no battery level, so its charge is counted down by the clock.',
    afterS: 0,
    action: 'warn',
    event: ['battery', 'warning'],
    found: ({ member: { state, track } }) =>
      isOurs(state) &&
      track.spells.lastedMs('seen') > LIMITS.firstHeardMs &&
      track.chargeFraction === undefined &&
      'reports no battery level. It will leave by an estimate of its charge.',
  },
};

export interface Fault {
  code: FaultCode;
  action: Action;
  message: string;
}

function lastSeen({ track: { last } }: Member, nowMs: number): string {
  if (!last) return '';
  const { lat, lon, altitudeM } = last.geo;
  const height =
    altitudeM > -0.5 ? `${Math.abs(altitudeM).toFixed(0)} m up` : `${(-altitudeM).toFixed(0)} m below its pad`;
  const ageS = Math.max(0, (nowMs - last.atMs) / 1000);
  return ` It was at ${lat.toFixed(6)}, ${lon.toFixed(6)}, ${height}, ${ageS.toFixed(0)} s ago.`;
}
