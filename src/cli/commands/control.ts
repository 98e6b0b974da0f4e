import type { Command } from 'commander';
import type { OrderResult, Proposal } from '../../dispatch/types.js';
import { HoverlineError, messageOf } from '../../errors.js';
import { awaitDaemon, callDaemon } from '../../server/client.js';
import { consoleUrlOf, type Daemon } from '../../server/daemon-file.js';
import { statusLines } from '../../server/status-text.js';
import type { OrderAnswer } from '../../server/types.js';
import { MOVED_NOBODY, MovedNobodyError } from '../../unmoved.js';
import { DEFAULT_SETTINGS } from '../../settings.js';
import type { Snapshot } from '../../station/types.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { plainText } from '../plain-text.js';

interface Options extends CommonOptions {
  stateDir?: string;
  consoleUrl?: boolean;
}

const ORDERS: Record<string, { help: string; done: string; warning?: string }> = {
  pause: { help: 'stop drones in the air, and hold back launches', done: 'Pausing' },
  resume: { help: 'end a pause; for a named drone, also take it back after a takeover', done: 'Resuming' },
  recall: { help: 'bring drones home by separated routes', done: 'Recalling' },
  land: {
    help: 'land drones where they are; gives up separation',
    done: 'Landing',
    warning: 'land gives up separation: each drone comes straight down, on whatever is below it.',
  },
  rtl: {
    help: "send drones home by the autopilot's own RTL; gives up separation",
    done: 'Starting RTL for',
    warning: 'rtl gives up separation: each drone flies straight home, through whoever is in the way.',
  },
  release: { help: 'say that hands are off a landed drone, which makes it a spare again', done: 'Released' },
};

const print = (line: string) => process.stdout.write(`${plainText(line)}\n`);
const complain = (line: string) => process.stderr.write(`hoverline: ${plainText(line)}\n`);
const printJson = (document: unknown) => process.stdout.write(`${JSON.stringify(document)}\n`);

async function daemonOf({ stateDir, config }: Options): Promise<Daemon> {
  // The settings reader is slow to load, and a recall with no config file has no need of it.
  if (stateDir === undefined && config !== undefined) {
    return awaitDaemon((await import('../../formats/settings.js')).loadSettings(config, {}).stateDir);
  }
  return awaitDaemon(stateDir ?? DEFAULT_SETTINGS.stateDir);
}

function parseSysids(words: string[]): number[] {
  const sysids = words.flatMap((word) => word.split(/,(?=.)/));
  const bad = sysids.find((word) => !/^\d+,?$/.test(word) || parseInt(word) < 1 || parseInt(word) > 255);
  if (bad === undefined) return [...new Set(sysids.map((word) => parseInt(word)))];
  throw new HoverlineError('bad-sysid', `"${bad}" is not a drone id: give system ids from 1 to 255. Nothing was sent.`);
}

async function refuseUnnamedRelease(daemon: Daemon): Promise<never> {
  const { drones } = await callDaemon<Snapshot>(daemon, 'status');
  const waiting = drones.filter(({ phase }) => phase === 'landed' || phase === 'dropped-out').map(({ sysid }) => sysid);
  const choice = waiting.length > 0 ? `Waiting for release: ${waiting.join(', ')}.` : 'None is waiting for release.';
  throw new HoverlineError('name-a-drone', `A released drone may launch by itself, so name each one. ${choice}`);
}

/** What came of one request. A null `sysid` is every drone. */
interface Sent {
  sysid: number | null;
  error: string | null;
  code?: string;
  drones?: OrderResult[];
}

async function send(daemon: Daemon, name: string, sysid: number | undefined): Promise<Sent> {
  try {
    const { results } = await callDaemon<OrderAnswer>(daemon, name, { sysid });
    return { sysid: sysid ?? null, error: null, drones: results };
  } catch (error) {
    return {
      sysid: sysid ?? null,
      error: messageOf(error),
      code: error instanceof HoverlineError ? error.code : undefined,
      drones: error instanceof MovedNobodyError ? error.results : undefined,
    };
  }
}

function tell(done: string, { sysid, error, drones = [] }: Sent): void {
  for (const { message } of drones) print(message);
  if (error === null) {
    if (drones.length === 0) print(`${done} ${sysid === null ? 'every drone' : `drone ${sysid}`}.`);
  } else if (drones.length === 0) complain(error);
  else complain(sysid === null ? MOVED_NOBODY : `The order did not move drone ${sysid}.`);
}

async function order(name: string, words: string[], options: Options): Promise<void> {
  const { done, warning } = ORDERS[name]!;
  const sysids = parseSysids(words);
  const daemon = await daemonOf(options);
  if (name === 'release' && sysids.length === 0) await refuseUnnamedRelease(daemon);
  if (warning) complain(`warning: ${warning}`);

  // One drone's refusal must not keep the order from the others.
  const results = await Promise.all(
    (sysids.length > 0 ? sysids : [undefined]).map((sysid) => send(daemon, name, sysid)),
  );
  for (const result of results) {
    if (!options.json) tell(done, result);
    else if (result.error !== null) complain(result.error);
  }
  const ok = results.every(({ error }) => error === null);
  if (options.json) printJson({ ok, results });
  if (!ok) process.exitCode = 1;
}

function chooseProposal(proposals: Proposal[], id: string | undefined): Proposal {
  const matches = proposals.filter((proposal) => id === undefined || proposal.id === id);
  if (matches.length === 1) return matches[0]!;
  if (proposals.length === 0) throw new HoverlineError('no-proposal', 'No proposal is waiting.');
  const waiting = proposals.map((proposal) => `${proposal.id} (${proposal.message})`).join('; ');
  throw new HoverlineError('name-a-proposal', `Name one of the proposals that are waiting: ${waiting}`);
}

async function decide(name: 'accept' | 'decline', id: string | undefined, options: Options): Promise<void> {
  const daemon = await daemonOf(options);
  const proposal = chooseProposal((await callDaemon<Snapshot>(daemon, 'status')).proposals, id);
  await callDaemon(daemon, name, { proposalId: proposal.id });
  if (options.json) printJson({ ok: true, proposal });
  else print(`${name === 'accept' ? 'Accepted' : 'Declined'}: ${proposal.message}`);
}

async function status(options: Options): Promise<void> {
  const daemon = await daemonOf(options);
  const snapshot = await callDaemon<Snapshot>(daemon, 'status');
  const consoleUrl = consoleUrlOf(daemon);
  if (options.json) printJson(options.consoleUrl ? { consoleUrl } : snapshot);
  else for (const line of options.consoleUrl ? [consoleUrl] : statusLines(snapshot)) print(line);
}

export const register: RegisterCommand = (program) => {
  const add = (name: string, help: string): Command =>
    addCommand(program, name, help).option(
      '--state-dir <folder>',
      `the running daemon's state folder (default: "${DEFAULT_SETTINGS.stateDir}")`,
    );

  add('status', 'show what a running daemon is doing')
    .option('--console-url', "print only the console's address, with its token")
    .action(status);
  for (const [name, { help }] of Object.entries(ORDERS)) {
    add(name, help)
      .argument('[drones...]', name === 'release' ? 'system ids' : 'system ids (default: every drone)')
      .action((words: string[], options: Options) => order(name, words, options));
  }
  for (const name of ['accept', 'decline'] as const) {
    add(name, `${name} a proposal to heal, relieve or launch`)
      .argument('[proposal]', 'its id, where several are waiting')
      .action((id: string | undefined, options: Options) => decide(name, id, options));
  }
};
