// From a drone's state to what its helm should have it do.
import type { Control } from '../../autopilot/helm/control.js';
import { NOTHING, type Directive, type HelmReports } from '../../autopilot/helm/directive.js';
import { Helm, type Bequest } from '../../autopilot/helm/helm.js';
import { messageOf } from '../../errors.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { CONDUCT, isOnPad } from './conduct.js';
import { dropOut } from './handover.js';
import type { Member } from './member.js';
import type { FlightState } from './state.js';

export function directiveOf(state: FlightState, nowMs: number): Directive {
  const { mission, leg, sortie } = state.flight;
  switch (state.is) {
    case 'loading':
    case 'reloading':
      return { do: 'load', mission, airborne: state.is === 'reloading' };
    case 'cleared':
    case 'launching':
      return { do: 'launch' };
    case 'aborting':
      return { do: 'land' };
    case 'en-route':
    case 'waiting':
    case 'settling':
    case 'on-station':
      return { do: 'fly', leg, cleared: state.is === 'en-route', gateS: sortie.gateS };
    case 'stopping':
    case 'stopped':
      return { do: 'hover' };
    case 'giving-way':
      return { do: 'hover', at: state.refuge };
    case 'ordered':
      return state.before && nowMs - state.sinceMs < LIMITS.orderMs ? { do: state.order } : NOTHING;
    case 'queued':
    case 'unconfirmed':
    case 'traffic':
    case 'falling':
    case 'missing':
      return NOTHING;
  }
}

export function steer(context: Context, member: Member): void {
  const { state, track, helm } = member;
  if (!helm) return;
  const directive = directiveOf(state, context.now());
  // Unheard, it may be in other hands, or somewhere that the directive was never meant for.
  const mayCommand = (track.heartbeat && track.reported) || state.is === 'ordered';
  const isDown = CONDUCT[state.is].group !== 'leaving' && !isOnPad(state) && track.heartbeat?.value.armed === false;
  helm.steer(mayCommand && !isDown && !waitsToLoad(context, member) ? directive : NOTHING);
}

/** Missions are uploaded in the order of their assignment, so that those who leave first have theirs first. */
function waitsToLoad({ members }: Context, member: Member): boolean {
  if (member.state.is !== 'loading') return false;
  let ahead = 0;
  for (const other of members.values()) {
    if (other === member) break;
    if (other.state.is === 'loading') ahead++;
  }
  return ahead >= LIMITS.uploadsQueued;
}

/** What may be flying a drone in this state, without anyone having taken it. */
export function expectedControls(state: FlightState): Control[] | undefined {
  if (state.is === 'missing') return expectedControls(state.before);
  if (state.is === 'ordered') return [state.order, ...((state.before && expectedControls(state.before)) ?? [])];
  const { group } = CONDUCT[state.is];
  if (group === 'pad' || group === 'not-ours') return undefined;
  if (group === 'leaving') return state.is === 'aborting' ? ['guided', 'mission', 'land'] : ['guided', 'mission'];
  if (state.is === 'stopped' || state.is === 'reloading') return ['guided'];
  return state.flight.outsideSinceMs === null ? ['mission'] : ['mission', 'guided'];
}

/** Gives the drone its helm, once it has been heard. */
export function fitHelm(context: Context, member: Member): void {
  const vehicle = context.fleet.vehicle(member.sysid);
  if (member.helm || !vehicle) return;
  const { state } = member;
  const bequest: Bequest | undefined = isOnPad(state)
    ? undefined
    : { mission: state.flight.onBoard ? state.flight.mission : undefined, controls: expectedControls(state) };
  member.helm = new Helm(vehicle, context.now, reportsOf(context, member), bequest);
}

function reportsOf(context: Context, member: Member): HelmReports {
  const { sysid } = member;
  const { decide, announce, roster } = context;
  const isIn = (...names: FlightState['is'][]) =>
    context.members.get(sysid) === member && names.includes(member.state.is);
  return {
    loaded(mission) {
      if (!isIn('loading', 'reloading') || member.flight.mission !== mission) return;
      decide({ type: 'loaded', sysid });
      announce('verified', 'info', `${roster.label(sysid)} has its mission, read back.`, { sysid });
    },
    async mayArm() {
      if (!isIn('cleared')) return false;
      decide({ type: 'arming', sysid, sortie: member.sortie, mission: member.flight.mission });
      // Losing that record to a power cut could repeat a launch.
      await context.synced();
      if (isIn('launching') && !context.isRecording()) dropOut(context, member, 'its launch could not be recorded');
      return isIn('launching');
    },
    failed(purpose, error, failures) {
      if (context.members.get(sysid) !== member) return;
      const cause = `failed to ${purpose}: ${messageOf(error)}`;
      if (isOnPad(member.state) && failures >= LIMITS.groundTries) return dropOut(context, member, `it ${cause}`);
      if (failures === 1) announce('command-failed', 'warning', `${roster.label(sysid)} ${cause}`, { sysid });
    },
  };
}
