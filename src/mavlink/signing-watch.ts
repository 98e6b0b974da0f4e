import { Subject } from 'rxjs';
import { common } from './codec.js';
import { AUTOPILOT_COMPONENT } from './routes.js';
import type { Signer } from './signing.js';
import { TIMING } from './timing.js';
import type { Frame, SigningFailure, SigningProblem } from './types.js';

const EXPLANATIONS: Record<SigningProblem, string> = {
  'wrong-key': 'its signing key is not ours. Put its passphrase in the signing passphrase file',
  unsigned:
    'it does not sign its messages, and signing is on here. Give it the key and set SERIALn_PROTOCOL to 2, or run without a passphrase',
  replayed: 'its signing timestamps are old, as in a replay. If it has only restarted, wait for its GPS fix',
  'no-key': 'it uses signing and we have no key, so it may ignore us. Set the signing passphrase file',
};

interface History {
  lastValidMs: number;
  lastFailedMs: number;
  failuresInARow: number;
  failure?: SigningFailure | undefined;
}

/** Decides which frames to believe, and tells a system's lasting signing problem from noise. */
export class SigningWatch {
  readonly failure$ = new Subject<SigningFailure>();
  private readonly histories = new Map<number, History>();

  constructor(private readonly signer: Signer | undefined) {}

  admits(frame: Frame, nowMs: number): boolean {
    if (!this.signer) {
      if (frame.signed) this.note(frame, 'no-key', nowMs);
      return true;
    }
    // A radio makes these up itself, and has no key.
    if (frame.msgid === common.RadioStatus.MSG_ID && !frame.signed) return true;
    const verdict = this.signer.verify(frame);
    this.note(frame, verdict, nowMs);
    return verdict === 'valid';
  }

  failureOf(sysid: number, nowMs: number): SigningFailure | undefined {
    const history = this.histories.get(sysid);
    return history && nowMs - history.lastFailedMs <= TIMING.signing.forgetMs ? history.failure : undefined;
  }

  private note({ sysid, compid, known }: Frame, verdict: SigningProblem | 'valid', nowMs: number): void {
    if (compid !== AUTOPILOT_COMPONENT || !known) return;
    let history = this.histories.get(sysid);
    if (!history) {
      history = { lastValidMs: -Infinity, lastFailedMs: -Infinity, failuresInARow: 0 };
      this.histories.set(sysid, history);
    }
    if (verdict === 'valid') {
      history.lastValidMs = nowMs;
      history.failuresInARow = 0;
      history.failure = undefined;
      return;
    }
    const reported = this.failureOf(sysid, nowMs);
    history.lastFailedMs = nowMs;
    history.failuresInARow++;
    const { failuresInARow, sinceValidMs } = TIMING.signing;
    const isLasting = history.failuresInARow >= failuresInARow && nowMs - history.lastValidMs >= sinceValidMs;
    if (!isLasting || reported?.problem === verdict) return;
    history.failure = { sysid, problem: verdict, message: `Drone ${sysid}: ${EXPLANATIONS[verdict]}.` };
    this.failure$.next(history.failure);
  }
}
