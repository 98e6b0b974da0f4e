import { spawn, type ChildProcess } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HoverlineError } from '../../src/errors.js';
import type { Ground } from '../ground.js';
import type { CopterOptions, Wind } from '../types.js';

const KEPT_OUTPUT_CHARS = 300;

/** Enough to arm: a frame, a battery monitor, and accelerometers that look calibrated. */
const BASE_PARAMS: Record<string, number> = {
  FRAME_CLASS: 1,
  FRAME_TYPE: 0,
  BATT_MONITOR: 4,
  BATT_CAPACITY: 10_000,
  SERIAL1_BAUD: 921,
  LOG_BACKEND_TYPE: 0,
  ...Object.fromEntries(
    ['ACC', 'ACC2'].flatMap((sensor) =>
      ['X', 'Y', 'Z'].flatMap((axis): [string, number][] => [
        [`INS_${sensor}OFFS_${axis}`, 0.001],
        [`INS_${sensor}SCAL_${axis}`, 1.001],
      ]),
    ),
  ),
};

/** The stock 100 m between posts would smooth a ridge away. */
const TERRAIN_PARAMS = { TERRAIN_SPACING: 20, TERRAIN_CACHE_SZ: 32 };

export interface InstanceOptions {
  binary: string;
  folder: string;
  instance: number;
  speedup: number;
  copter: CopterOptions;
  wind: Wind | undefined;
  ground: Ground;
  ports: { truth: number; radio: number; sticks: number };
}

export function instanceParams({ params, secondGps }: CopterOptions, wind?: Wind): Record<string, number> {
  const weather = wind && {
    SIM_WIND_SPD: wind.speedMps,
    SIM_WIND_DIR: wind.fromDeg,
    SIM_WIND_TURB: wind.gustMps ?? 0,
    // The same at every height, as on the embedded copter.
    SIM_WIND_T: 1,
  };
  const all = { ...BASE_PARAMS, ...weather, ...(secondGps && { GPS2_TYPE: 1, SIM_GPS2_ENABLE: 1 }), ...params };
  for (const [name, value] of Object.entries(all)) {
    if (!/^[A-Z0-9_]{1,16}$/.test(name) || !Number.isFinite(value)) {
      throw new HoverlineError('bad-sim-option', `ArduCopter cannot set ${name} to ${value}; give a name and a number`);
    }
  }
  return all;
}

/** One ArduCopter process. It watches its parent, and ends by itself should that be killed. */
export class Instance {
  /** Resolves once it is gone, with how it ended and its last words. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;

  constructor({ binary, folder, instance, speedup, copter, wind, ground, ports }: InstanceOptions) {
    const params = Object.entries({ ...(ground.elevationAt && TERRAIN_PARAMS), ...instanceParams(copter, wind) });
    mkdirSync(folder);
    // The simulated pack drains and sags only if the model's file gives its size: the parameter alone does nothing.
    const packAh = copter.params?.SIM_BATT_CAP_AH;
    if (packAh) writeFileSync(join(folder, 'pack.json'), JSON.stringify({ battCapacityAh: packAh }));
    writeFileSync(join(folder, 'defaults.parm'), params.map(([name, value]) => `${name} ${value}\n`).join(''));
    const flags = {
      model: packAh ? '+:pack.json' : '+',
      instance,
      speedup,
      sysid: copter.sysid,
      home: `${copter.lat},${copter.lon},${ground.datumAmslM + ground.padOf(copter).z},0`,
      defaults: 'defaults.parm',
      // Signing is not enforced on channel 0, so the station gets channel 1, as it would on a telemetry radio.
      serial0: `udpclient:127.0.0.1:${ports.truth}`,
      serial1: `udpclient:127.0.0.1:${ports.radio}`,
      serial2: 'none',
      'rc-in-port': ports.sticks,
    };
    const args = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, String(value)]);
    // In a process group of its own, so that Ctrl-C at the terminal reaches the station and not the aircraft.
    this.child = spawn(binary, ['--wipe', ...args], { cwd: folder, stdio: ['ignore', 'pipe', 'pipe'], detached: true });

    let output = '';
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-KEPT_OUTPUT_CHARS)));
    }
    this.ended = new Promise((resolve) => {
      this.child.on('error', (error) => resolve(error.message));
      this.child.on('close', (code, signal) => {
        resolve(`${signal ?? `exit code ${code}`} after "${output.trim().split('\n').at(-1)}"`);
      });
    });
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }
}
