/** "drone 3", or "drones 3, 4". */
export function named(noun: string, sysids: number[]): string {
  return `${noun}${sysids.length > 1 ? 's' : ''} ${sysids.join(', ')}`;
}
