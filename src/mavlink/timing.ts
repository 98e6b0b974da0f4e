/** Every timeout and retry count of this layer, each with its reason. */
export const TIMING = {
  link: {
    /** Soon enough to go unnoticed, and no burden on a port that stays away. */
    reopenMs: 1000,
    /** Four missed heartbeats. Also the longest that a command can lie in the buffers of a stalled connection. */
    quietS: 4,
    /** A radio whose drones are all switched off is quiet for a good reason, so it is reopened less often. */
    neverHeardS: 10,
    /** The system's own limit on a TCP connection is about two minutes. */
    openS: 5,
    /** A peer that has gone must not get heartbeats, or hold memory, for ever. One that returns speaks first. */
    forgetPeerMs: 60_000,
  },
  network: {
    /** ArduPilot's ground-station failsafe acts after five are missed. */
    heartbeatMs: 1000,
    /** Shows the round trip, and that each vehicle hears us, for 14 bytes/s a vehicle. */
    probeEveryHeartbeats: 2,
    /** A buffer may hold an answer back for a minute. */
    probesRemembered: 30,
    /** One missed heartbeat and some jitter. */
    failoverMs: 1500,
    /** Longer than two links differ in delay, shorter than a sequence number takes to come round. */
    duplicateMs: 2000,
    /** Far longer than any router takes to hand our own frame back. */
    echoMs: 15_000,
    /** After a longer gap the sequence numbers may have come round, or restarted, and say nothing about loss. */
    sequenceGapMs: 5000,
  },
  signing: {
    /** The checksum leaves out the signature, so noise alone spoils one now and then. */
    failuresInARow: 3,
    /** While good frames also arrive, the bad ones are somebody else's and the vehicle is fine. */
    sinceValidMs: 2000,
    /** A problem that is no longer seen is no longer reported. */
    forgetMs: 10_000,
  },
  queue: {
    expiresInMs: {
      /** The next one is due. */
      heartbeat: 1000,
      /** What was decided longer ago should be decided again. */
      command: 1000,
      /** The vehicle has asked again by then. */
      transfer: 2000,
      /** Harmless when late. */
      background: 5000,
      /** Last in line. Its sender knows better how long it keeps. */
      broadcast: 1000,
    },
    /** How far writes may run ahead of the wire: all that a command ever waits behind, besides one frame. */
    aheadMs: 20,
    /** A radio reports about every second. After this long its last word no longer counts. */
    radioReportMs: 5000,
    /** Commands are not held to a slow radio's pace, and bulk traffic makes up for no more of them than this. */
    mostBulkDebtMs: 1000,
  },
  roundTrip: {
    /** Until one is measured: ArduPilot's own wait for a mission item. */
    firstTimeoutMs: 1000,
    /** Room for the autopilot's loop and a radio's turn to send, however steady the link has been. */
    marginMs: 80,
    /** ArduPilot drops an upload after 8 s without an item, so several tries must fit. */
    maxTimeoutMs: 2500,
  },
  command: {
    /** At 30% loss each way, ten tries all fail once in 800. */
    attempts: 10,
    /** Arming runs its checks before it answers. */
    minTimeoutMs: 500,
    /** A guard waits for a heartbeat, so this is the most that it adds to a retry. */
    guardPollMs: 100,
    /** With no heartbeat for this long, the vehicle is lost. */
    guardPatienceMs: 6000,
    /** After "in progress" nothing is sent again; each such answer buys this long. */
    inProgressMs: 5000,
  },
  mission: {
    /** At 30% loss each way, twelve tries at one step all fail once in 3,000. */
    stallTries: 12,
    /** Outlasts a fade, and the 8 s for which an abandoned upload blocks every other transfer. */
    stallMs: 10_000,
    /** Loss on a radio is not congestion, so the first retries come at full speed. */
    quickTries: 4,
    /** Later ones slow to ArduPilot's own pace, in case the link is choked after all. */
    slowRetryMs: 1000,
    /** A vehicle that asks for each item this often is going round in circles. */
    maxRequestsPerItem: 20,
    /** A cancelled or mismatched upload is worth repeating, but a third failure is not chance. */
    rounds: 3,
    /** Another round is begun only for a vehicle that was heard this lately. */
    heardWithinMs: 3000,
    /** Items asked for at once. Their 300 bytes fit the autopilot's send buffer beside its telemetry. */
    readWindow: 6,
  },
  parameters: {
    /** Silence is the only sign that a name does not exist. At 30% loss each way, ten tries mislead once in 800. */
    attempts: 10,
    /** ArduPilot looks names up in a slow thread, and rations its answers. */
    minTimeoutMs: 400,
    /** ArduPilot holds 20 requests, from all stations together, and drops the rest. */
    batch: 16,
  },
} as const;
