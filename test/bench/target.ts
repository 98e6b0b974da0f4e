/** Prints a measured figure beside its target. A miss fails the benchmark. */
export function target(label, measured, { atMost = Infinity, atLeast = -Infinity, unit = '' }) {
  const met = measured <= atMost && measured >= atLeast;
  const wanted = atMost < Infinity ? `at most ${atMost}` : `at least ${atLeast}`;
  console.log(`${met ? 'met   ' : 'MISSED'} ${label}: ${Number(measured.toPrecision(5))}${unit} (${wanted}${unit})`);
  if (!met) process.exitCode = 1;
}

export function timed(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return { result, cpuS: (user + system) / 1e6 };
}
