// Every kind of fault. Each takes the field and its victim, and returns what ends it, if anything does.
import { LOW_FRACTION } from '../failsafe-params.js';
import { crossOver, wander } from './pilots.js';

const cutOne = (directions) => (field, victim) => {
  field.touch(victim);
  return field.cutRadio(directions, victim);
};
const cutAll = (directions) => (field) => field.cutRadio(directions);

function loseTransmitter(field, copters) {
  for (const copter of copters) field.touch(copter).setRcLink(false);
  return () => copters.forEach((copter) => copter.setRcLink(true));
}

function pause({ operator }, sysid) {
  const withdraw = operator.order('pause', sysid);
  return () => {
    withdraw();
    operator.order('resume', sysid);
  };
}

export const FAULTS = {
  deaf: cutOne(['uplink']),
  mute: cutOne(['downlink']),
  silent: cutOne(['uplink', 'downlink']),
  'all deaf': cutAll(['uplink']),
  'all mute': cutAll(['downlink']),
  'all silent': cutAll(['uplink', 'downlink']),

  'RC failsafe': (field, victim) => loseTransmitter(field, [victim]),
  'several RC failsafes'(field, victim) {
    const share = field.draw.pick([0.25, 0.5, 1]);
    const chosen = field.fleet.filter(() => field.draw.chance(share));
    return loseTransmitter(field, [...new Set([victim, field.nearestTo(victim), ...chosen])]);
  },
  /** It is stopped first, since in its mission it would fly on. */
  'station failsafe'(field, victim) {
    field.touch(victim);
    const resume = pause(field, victim.sysid);
    let restore;
    const cutting = field.clock.schedule(() => (restore = field.cutRadio(['uplink'], victim)), 2000);
    return () => {
      cutting.unsubscribe();
      restore?.();
      resume();
    };
  },
  'battery failsafe'(field, victim) {
    const fraction = LOW_FRACTION + field.draw.between(0.001, 0.02);
    field.touch(victim).setCharge(Math.min(fraction, victim.chargeMah / victim.capacityMah));
  },
  'voltage collapse': (field, victim) => void field.touch(victim).collapseVoltage(),
  'GPS loss'(field, victim) {
    field.touch(victim).setGpsFix(false);
    field.withoutGps.add(victim);
    return () => {
      victim.setGpsFix(true);
      field.withoutGps.delete(victim);
    };
  },
  crash(field, victim) {
    field.touch(victim);
    field.wrecks.add(victim);
    if (field.draw.chance(0.5)) victim.kill();
    else victim.stopMotors();
  },

  pilot(field, victim) {
    const stop = wander(field, field.touch(victim));
    return () => {
      if (!stop()) return;
      const ending = field.draw.pick(['resume', 'recall', 'RTL', 'LAND']);
      if (ending === 'RTL' || ending === 'LAND') victim.pilotSwitch(ending);
      else field.operator.takeBack(ending, victim);
    };
  },
  /** One that is not in the fleet table, or a spare that somebody picks up and flies. */
  stranger(field, victim) {
    const spare = field.draw.chance(0.5) && field.spares.find((copter) => copter.alive && copter.armCount === 0);
    const stranger = field.touch(spare || field.strangers.find((copter) => !field.intruders.has(copter)));
    field.intruders.add(stranger);
    const stop = crossOver(field, stranger, victim);
    // One that has not yet left the ground is brought back once it has.
    const bringBack = () => {
      if (stranger.armed && stranger.launchCount === 0) field.clock.schedule(bringBack, 2000);
      else if (stop()) stranger.pilotSwitch('RTL');
    };
    return bringBack;
  },

  'pause one': (field, { sysid }) => pause(field, sysid),
  'pause all': (field) => pause(field),
  'recall one': ({ operator }, { sysid }) => void operator.order('recall', sysid),
  'recall all': ({ operator }) => void operator.order('recall'),
  restart: (field) => field.stopStation(),
};
