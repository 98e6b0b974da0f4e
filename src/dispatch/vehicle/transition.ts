// The only code that changes a drone's state. The live station, a restart and the report all fold events with it.
import { CONDUCT, isOurs } from './conduct.js';
import type { Assignment, DroneEvent, Flight, FlightState, State } from './state.js';

/** An event that does not apply to the state changes nothing, and returns the same object. */
export function transition(state: State, event: DroneEvent, atMs: number): State {
  if (!state.flight) return fromGround(state, event, atMs);
  const { group } = CONDUCT[state.is];
  const { flight } = state;
  const to: Enter = (next, changes) => ({ ...next, sinceMs: atMs, flight: { ...flight, ...changes } });
  const amended = (changes: Partial<Flight>): State => ({ ...state, flight: { ...flight, ...changes } });
  const outside = { outsideSinceMs: flight.outsideSinceMs ?? atMs };
  const ours = isOurs(state);

  switch (event.type) {
    case 'assigned': {
      const next = { sortie: event.sortie, mission: event.mission };
      if (group === 'pad') return to({ is: 'loading' }, begun(next, atMs, flight));
      if (state.is === 'stopped' || state.is === 'giving-way')
        return to({ is: 'reloading' }, begun(next, atMs, flight));
      return ours && state.is !== 'reloading' ? to({ is: 'stopping', next }, outside) : state;
    }
    case 'loaded':
      if (state.is === 'loading') return to({ is: 'queued' }, { onBoard: true });
      return state.is === 'reloading' ? to({ is: 'waiting' }, { onBoard: true }) : state;
    case 'cleared':
      if (flight.paused || !flight.onBoard) return state;
      if (state.is === 'queued') return to({ is: 'cleared' });
      if (!ours || state.is === 'en-route' || state.is === 'stopping') return state;
      return event.flying ? to({ is: 'en-route' }, underWay(flight, flight.leg)) : to(atGate(flight));
    case 'clearance-lapsed':
      if (state.is === 'cleared') return to({ is: 'queued' });
      if (group !== 'mission') return state;
      if (flight.outsideSinceMs !== null) return to({ is: 'stopped' });
      return state.is === 'en-route' ? to(atGate(flight)) : state;
    case 'arming':
      return group === 'pad' ? to({ is: 'launching' }, { onBoard: true, startedAtMs: atMs }) : state;
    case 'abort':
      return state.is === 'launching' ? to({ is: 'aborting' }) : state;
    case 'took-off':
      return group === 'pad' || group === 'leaving' ? to({ is: 'en-route' }, { onBoard: true }) : state;
    case 'leg-started':
      if (!ours || !flight.onBoard || !isLegAhead(flight, event.leg)) return state;
      return group === 'mission'
        ? to({ is: 'en-route' }, underWay(flight, event.leg))
        : amended(underWay(flight, event.leg));
    case 'gate-reached': {
      if (!ours || !flight.onBoard || event.leg === flight.leg || !isLegAhead(flight, event.leg)) return state;
      const holds = followsHold(flight, event.leg);
      const changes = { leg: event.leg, holdSince: holds ? { atMs, bootMs: event.bootMs } : flight.holdSince };
      return group === 'mission' ? to({ is: holds ? 'settling' : 'waiting' }, changes) : amended(changes);
    }
    case 'arrived':
      return state.is === 'settling' ? to({ is: 'on-station' }) : state;
    case 'paused':
      if (group === 'not-ours' && event.paused) return state;
      if (state.is === 'cleared' && event.paused) return to({ is: 'queued' }, { paused: true });
      return flight.paused === event.paused ? state : amended({ paused: event.paused });
    case 'aimed':
      // Nothing turns round a drone that is coming home.
      if (flight.aim === 'home' && event.aim !== 'home') return state;
      if (group === 'pad' && event.aim === 'home') return { is: 'spare', sinceMs: atMs };
      if (state.is === 'launching' && event.aim === 'home') return to({ is: 'aborting' }, { aim: 'home' });
      return amended({ aim: event.aim, paused: flight.paused && event.aim !== 'home' });
    case 'stop':
      return group === 'mission' ? to({ is: 'stopping' }, outside) : state;
    case 'give-way':
      if (!ours) return state;
      return to(
        { is: 'giving-way', refuge: event.refuge },
        { ...outside, ...(event.abandonsMission && { onBoard: false }) },
      );
    case 'halted':
      if (state.is === 'stopping' && state.next) return to({ is: 'reloading' }, begun(state.next, atMs, flight));
      return state.is === 'stopping' || state.is === 'giving-way' ? to({ is: 'stopped' }) : state;
    case 'stop-lapsed':
      if (group !== 'off-mission' || !flight.onBoard) return state;
      return to(event.flying ? { is: 'en-route' } : atGate(flight), { outsideSinceMs: null });
    case 'back-on-mission':
      return group === 'mission' ? amended({ outsideSinceMs: null }) : state;
    case 'no-route':
      if (state.is === 'reloading') return to({ is: 'stopped' }, { noRoute: true });
      return ours && !flight.noRoute ? amended({ noRoute: true }) : state;
    case 'ordered': {
      if (group === 'pad' || state.is === 'falling' || state.is === 'missing') return state;
      const before = state.is === 'ordered' ? (state.before ?? state) : state;
      return to({ is: 'ordered', order: event.order, reason: event.reason, before });
    }
    case 'order-obeyed':
      return state.is === 'ordered' ? { ...state, before: null, flight: { ...flight, ...LEFT_TO_OTHERS } } : state;
    case 'order-lapsed':
      return state.is === 'ordered' && state.before ? { ...state.before, sinceMs: atMs, flight } : state;
    case 'taken-over':
      if (group === 'pad') return { is: 'grounded', sinceMs: atMs };
      if (state.is === 'missing' || state.is === 'traffic') return state;
      return to({ is: 'traffic', cause: event.cause, reason: event.reason }, LEFT_TO_OTHERS);
    case 'taken-back':
      if (state.is !== 'traffic' && state.is !== 'ordered') return state;
      return to({ is: 'stopping' }, { ...outside, onBoard: false, noRoute: false, paused: false });
    case 'falling':
      return group === 'pad' || state.is === 'falling' ? state : to({ is: 'falling' }, LEFT_TO_OTHERS);
    case 'down':
      return { is: 'down', end: event.end, position: event.position, sinceMs: atMs };
    case 'stood-down':
    case 'dropped-out':
      if (group !== 'pad' && group !== 'leaving') return state;
      return { is: event.type === 'stood-down' ? 'spare' : 'grounded', sinceMs: atMs };
    case 'released':
      return state;
    case 'given-up':
      return group === 'pad' || state.is === 'missing' ? state : to({ is: 'missing', before: state });
    case 'found':
      return state.is === 'missing' ? { ...state.before, sinceMs: atMs, flight } : state;
    case 'restarted':
      if (group === 'pad') return to({ is: 'unconfirmed' });
      // The clock has been set back, and a state that began in the future would never run out.
      return state.sinceMs > atMs ? { ...state, sinceMs: atMs } : state;
    case 'clock-stepped':
      return shifted(state, event.byMs, atMs);
  }
}

type Tag<Each = FlightState> = Each extends unknown ? Omit<Each, 'sinceMs' | 'flight'> : never;
type Enter = (next: Tag, changes?: Partial<Flight>) => FlightState;

const LEFT_TO_OTHERS = { paused: false, outsideSinceMs: null };

function fromGround(state: State, event: DroneEvent, atMs: number): State {
  switch (event.type) {
    case 'assigned':
      return state.is === 'spare' ? { is: 'loading', sinceMs: atMs, flight: begun(event, atMs) } : state;
    case 'arming':
      return { is: 'launching', sinceMs: atMs, flight: { ...begun(event, atMs), onBoard: true } };
    case 'released':
      return { is: 'spare', sinceMs: atMs };
    case 'dropped-out':
      return state.is === 'spare' ? { is: 'grounded', sinceMs: atMs } : state;
    case 'down':
      // Only an end that was unknown can be learned later.
      return state.is === 'down' && state.end === 'unknown'
        ? { ...state, end: event.end, position: event.position }
        : state;
    default:
      return state;
  }
}

function begun({ sortie, mission }: Assignment, atMs: number, before?: Flight): Flight {
  return {
    sortie,
    mission,
    pad: (sortie.drone.airborne && before?.pad) || sortie.drone.pad,
    aim: sortie.station === null || before?.aim === 'home' ? 'home' : 'serve',
    paused: before?.paused ?? false,
    leg: 0,
    onBoard: false,
    noRoute: false,
    startedAtMs: atMs,
    holdSince: null,
    outsideSinceMs: before?.outsideSinceMs ?? null,
  };
}

function isLegAhead(flight: Flight, leg: number): boolean {
  return leg >= flight.leg && leg < flight.mission.legs.length;
}

/** The first leg home of a sortie with a station. Its gate is the station. */
export function followsHold({ sortie }: Assignment, leg: number): boolean {
  return sortie.station !== null && leg === 1;
}

function atGate(flight: Flight): Tag {
  return { is: followsHold(flight, flight.leg) ? 'settling' : 'waiting' };
}

function underWay(flight: Flight, leg: number): Partial<Flight> {
  return { leg, aim: flight.mission.legs[leg]!.kind === 'homebound' ? 'home' : flight.aim };
}

function shifted(state: FlightState, byMs: number, atMs: number): FlightState {
  const { startedAtMs, holdSince, outsideSinceMs } = state.flight;
  return {
    ...state,
    sinceMs: atMs,
    flight: {
      ...state.flight,
      startedAtMs: startedAtMs + byMs,
      holdSince: holdSince && { ...holdSince, atMs: holdSince.atMs + byMs },
      outsideSinceMs: outsideSinceMs === null ? null : outsideSinceMs + byMs,
    },
  };
}
