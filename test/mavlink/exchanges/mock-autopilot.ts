import { build, common, decode, targetSystemOf } from '../../../src/mavlink/codec.js';
import { seededRandom, speaker } from '../rig.js';

const { ACCEPTED, DENIED, ERROR, INVALID_SEQUENCE, OPERATION_CANCELLED } = common.MavMissionResult;

/**
 * ArduPilot's side of the mission and parameter protocols, behind a lossy link. A test injects a fault through
 * `silent`, `hears`, `says` or `stores`.
 */
export function mockAutopilot({ clock, link }, sysid, { loss = 0, delayMs = 10, jitterMs = 0, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const frame = speaker(sysid);
  const carry = (deliver) => random() >= loss && clock.schedule(deliver, delayMs + random() * jitterMs);
  const pilot = {
    mission: [],
    parameters: new Map(),
    upload: undefined,
    silent: false,
    hears: () => true,
    says: () => true,
    stores: (item) => ({ ...item, z: Math.trunc(item.z * 100) / 100 }),
    say(type, fields) {
      if (pilot.silent || !pilot.says(type, fields)) return;
      const address = type === common.ParamValue ? {} : { targetSystem: 255, targetComponent: 190 };
      const bytes = frame(build(type, { ...address, ...fields }));
      carry(() => link.hear(bytes));
    },
  };
  const ack = (type) => pilot.say(common.MissionAck, { type });

  function ask() {
    pilot.upload.askedMs = clock.now();
    pilot.say(common.MissionRequest, { seq: pilot.upload.next });
  }

  function takeItem(item) {
    if (!pilot.upload) return ack(ERROR);
    if (item.seq !== pilot.upload.next) return ack(INVALID_SEQUENCE);
    pilot.mission[item.seq] = item.seq === 0 ? { ...item, x: 1, y: 2, z: 584 } : pilot.stores(item);
    pilot.upload.heardMs = clock.now();
    if (++pilot.upload.next < pilot.upload.count) return ask();
    pilot.upload = undefined;
    ack(ACCEPTED);
  }

  function handle(heard) {
    const on = (type, act) => heard.msgid === type.MSG_ID && act(decode(heard, type));
    on(common.MissionCount, ({ count }) => {
      pilot.mission.splice(count);
      pilot.upload = { count, next: 0, heardMs: clock.now() };
      ask();
    });
    on(common.MissionItemInt, takeItem);
    on(common.MissionRequestList, () =>
      pilot.upload ? ack(DENIED) : pilot.say(common.MissionCount, { count: pilot.mission.length }),
    );
    on(common.MissionRequestInt, ({ seq }) =>
      pilot.upload
        ? ack(DENIED)
        : pilot.say(common.MissionItemInt, { ...pilot.mission[seq], targetSystem: 255, targetComponent: 190 }),
    );
    on(common.ParamRequestRead, ({ paramId }) => {
      const paramValue = pilot.parameters.get(paramId);
      if (paramValue !== undefined) pilot.say(common.ParamValue, { paramId, paramValue });
    });
  }

  function tick(count) {
    clock.schedule(() => tick(count + 1), 100);
    if (count % 10 === 0) {
      const bytes = frame();
      if (!pilot.silent) carry(() => link.hear(bytes));
    }
    if (pilot.upload && clock.now() - pilot.upload.heardMs > 8000) {
      pilot.upload = undefined;
      ack(OPERATION_CANCELLED);
    } else if (pilot.upload && clock.now() - pilot.upload.askedMs > 1000) ask();
  }

  link.written$.subscribe(({ frame: sent }) => {
    if (targetSystemOf(sent) === sysid) carry(() => !pilot.silent && pilot.hears(sent) && handle(sent));
  });
  link.hear(frame());
  tick(1);
  return pilot;
}
