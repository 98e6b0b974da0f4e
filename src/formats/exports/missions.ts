import type { Mission } from '../../autopilot/mission.js';
import type { Sortie } from '../../planning/types.js';
import type { LatLon } from '../../site/types.js';
import type { Zone } from '../../site/zone.js';

const MAV_AUTOPILOT_ARDUPILOTMEGA = 3;
const MAV_TYPE_QUADROTOR = 2;
/** QGroundControl's AltitudeMode for heights above home. */
const RELATIVE = 1;

/** MAVLink carries seven decimals of a degree. */
export const degrees = (value: number) => Number(value.toFixed(7));
export const hundredths = (value: number) => Number(value.toFixed(2));

/** Home is the one item whose height is above sea level. A ground station draws the others over its terrain from it. */
export function withHomeAt(mission: Mission, elevationM: number | undefined): Mission {
  if (elevationM === undefined) return mission;
  return { ...mission, items: mission.items.with(0, { ...mission.items[0]!, altitudeM: elevationM }) };
}

/** QGroundControl refuses comments and blank lines here, so this file carries no name. */
export function waypointsFile({ items }: Mission): string {
  const rows = items.map(({ frame, command, params, lat, lon, altitudeM }, seq) =>
    [seq, seq === 0 ? 1 : 0, frame, command, ...params, lat.toFixed(7), lon.toFixed(7), altitudeM.toFixed(2), 1].join(
      '\t',
    ),
  );
  return `QGC WPL 110\n${rows.join('\n')}\n`;
}

/** QGroundControl uploads a plan's fence with its mission, so an empty one would clear the fence on board. */
function geoFence(fence: Zone[]): object {
  const pair = ({ lat, lon }: LatLon) => [degrees(lat), degrees(lon)];
  const parts = fence.flatMap(({ keep, shapes }) => shapes.map((shape) => ({ inclusion: keep === 'in', shape })));
  return {
    version: 2,
    circles: parts.flatMap(({ inclusion, shape }) =>
      shape.kind === 'circle'
        ? { version: 1, inclusion, circle: { center: pair(shape.centre), radius: shape.radiusM } }
        : [],
    ),
    polygons: parts.flatMap(({ inclusion, shape }) =>
      shape.kind === 'polygon' ? { version: 1, inclusion, polygon: shape.outline.map(pair) } : [],
    ),
  };
}

export function qgcPlan({ items }: Mission, { drone }: Sortie): object {
  // These speeds only feed an estimate of the time, and Mission Planner has read them as integers.
  const speedMps = Math.ceil(drone.airframe.cruiseMps);
  return {
    fileType: 'Plan',
    version: 1,
    groundStation: 'Hoverline',
    mission: {
      version: 2,
      firmwareType: MAV_AUTOPILOT_ARDUPILOTMEGA,
      vehicleType: MAV_TYPE_QUADROTOR,
      globalPlanAltitudeMode: RELATIVE,
      cruiseSpeed: speedMps,
      hoverSpeed: speedMps,
      plannedHomePosition: [degrees(drone.pad.lat), degrees(drone.pad.lon), hundredths(items[0]!.altitudeM)],
      items: items.slice(1).map(({ command, frame, params, lat, lon, altitudeM }, index) => ({
        type: 'SimpleItem',
        doJumpId: index + 1,
        command,
        frame,
        params: [...params, degrees(lat), degrees(lon), hundredths(altitudeM)],
        autoContinue: true,
      })),
    },
    geoFence: geoFence(drone.fence ?? []),
    rallyPoints: { version: 2, points: [] },
  };
}
