import { buildMission } from '../autopilot/mission.js';
import type { Plan } from '../planning/types.js';
import { padElevationsOf } from './exports/elevations.js';
import { planGeoJson } from './exports/geojson.js';
import { planKml } from './exports/kml.js';
import { qgcPlan, waypointsFile, withHomeAt } from './exports/missions.js';
import { shapesOf } from './exports/shapes.js';
import { planCsv } from './exports/table.js';

export interface ExportedFile {
  /** Made of the system id and never of a name, so it is safe in a path, a URL and a header. */
  fileName: string;
  mediaType: string;
  content: string;
}

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

/** The whole plan in four formats, then each drone's mission in two. */
export function exportPlan(plan: Plan): ExportedFile[] {
  const padElevationOf = padElevationsOf(plan);
  const shapes = shapesOf(plan, padElevationOf);
  const missions = plan.sorties
    .toSorted((a, b) => a.sysid - b.sysid)
    .flatMap((sortie) => {
      const mission = withHomeAt(buildMission(sortie), padElevationOf(sortie.drone));
      return [
        {
          fileName: `drone-${sortie.sysid}.plan`,
          mediaType: 'application/json',
          content: json(qgcPlan(mission, sortie)),
        },
        { fileName: `drone-${sortie.sysid}.waypoints`, mediaType: 'text/plain', content: waypointsFile(mission) },
      ];
    });
  return [
    { fileName: 'plan.json', mediaType: 'application/json', content: json(plan) },
    { fileName: 'plan.geojson', mediaType: 'application/geo+json', content: json(planGeoJson(plan, shapes)) },
    { fileName: 'plan.kml', mediaType: 'application/vnd.google-earth.kml+xml', content: planKml(plan, shapes) },
    { fileName: 'plan.csv', mediaType: 'text/csv', content: planCsv(plan, padElevationOf) },
    ...missions,
  ];
}
