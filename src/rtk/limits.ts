/** Every timeout and threshold of the relay, each with its reason. */
export const LIMITS = {
  link: {
    /** Telemetry has 60%. This leaves some for commands and missions, which also go first. */
    share: 0.25,
    /** Several times what any base sends, and under half of what the port to a drone's receiver carries. */
    mostBytesPerS: 10_000,
    /** A packet cannot be called back, so a command may wait this long. A full one fits at 19,200 baud. */
    longestPacketMs: 125,
    /** Newer observations have come by then. */
    staleMs: 2000,
  },
  overload: {
    /** Several epochs, so that one burst of mission items raises no warning. */
    windowS: 5,
    droppedShare: 0.05,
    /** A link at its limit must not warn again and again. */
    clearAfterS: 30,
  },
  source: {
    /** Bases send each second, and a few every five. */
    stoppedS: 6,
    /** A network of bases takes some seconds to make a stream for a new position. */
    firstMessageS: 15,
    /** A connection that has stalled would otherwise deliver its old corrections as new. */
    reopenAfterS: { lastMessage: 10, opening: 20 },
    /** What comes faster is no base station, and searching it would hold up the thread that flies. */
    mostBytesPerS: 32_000,
  },
  caster: {
    /** Public casters ban a client that keeps calling. */
    longestRetryS: 30,
    /** A caster that accepts us and then sends nothing is waiting for a position. */
    waitsForPositionS: 3,
    positionEveryS: 10,
    tableS: 20,
    /** Of a header, or of a row of the source table. */
    longestLineBytes: 4096,
  },
} as const;
