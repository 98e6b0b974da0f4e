import { legend, linearAxis, namedAxis, Panel, svg, type Axis, type Box, type Labels, type Stroke } from './chart.js';
import { DISTRIBUTIONS } from './instances.js';
import { excessOf, mean } from './results.js';
import { METHODS, PEERS, type Method, type Outcome, type Study } from './study.js';

const STROKES: Record<Method, Stroke> = {
  paper: { label: "paper: the paper's HGA", colour: '#d55e00' },
  sa: { label: 'sa: annealing', colour: '#0072b2', dash: '8 3' },
  hc: { label: 'hc: hill climbing', colour: '#009e73', dash: '2 3' },
  hga: { label: 'hga: the default, final', colour: '#222', dash: '10 3 2 3' },
};

const FITNESS = 'Fitness is the lower bound over the greatest energy, so 1 is optimal.';
const EXCESS = 'Excess over the lower bound';
const MOST_POINTS = 250;

function points(fitnessAt: (generation: number) => number, generations: number): [number, number][] {
  const count = Math.min(generations, MOST_POINTS);
  return Array.from({ length: count + 1 }, (_, step) => {
    // Closer together at the start, where the curves bend.
    const generation = Math.round(generations * (step / count) ** 2);
    return [generation, fitnessAt(generation)];
  });
}

function generationAxis(generations: number): Axis {
  const { ticks } = linearAxis(0, generations);
  return { from: 0, to: generations, ticks: ticks.filter(({ at }) => at <= generations && Number.isInteger(at)) };
}

function convergence({ curves, runs, settings: { generations } }: Study): string {
  const own = curves.filter(({ method }) => method === 'paper');
  const up = linearAxis(Math.min(...own.map((curve) => curve.mean[0]! / runs)), 1);
  const best = { ...STROKES.paper, label: 'best of the population' };
  const average = { label: 'mean of the population', colour: '#555', dash: '4 3' };
  const marks = own.flatMap((curve, place) => {
    const box = { left: 64 + 232 * (place % 4), top: 90 + 220 * (place >> 2), width: 180, height: 150 };
    const panel = new Panel(box, generationAxis(generations), up);
    return [
      ...panel.frame({ title: curve.distribution, across: 'Generation', up: place % 4 === 0 ? 'Fitness' : undefined }),
      panel.line(
        points((generation) => curve.best[generation]! / runs, generations),
        best,
      ),
      panel.line(
        points((generation) => curve.mean[generation]! / runs, generations),
        average,
      ),
    ];
  });
  const subtitle = `Fleets of 80 drones, ${runs} from each distribution. ${FITNESS}`;
  return svg(970, 515, "The paper's HGA by generation", subtitle, [...marks, ...legend(750, 370, [best, average])]);
}

function comparison({ curves, outcomes, runs, settings: { generations } }: Study): string {
  const lines = PEERS.map((peer) => {
    const own = curves.filter(({ method }) => method === peer);
    return points((generation) => mean(own.map(({ best }) => best[generation]! / runs)), generations);
  });
  const fleets = outcomes.filter(({ method, series }) => method === 'hga' && series !== 'repeats');
  const ours = mean(fleets.map(({ lowerBound, maxEnergy }) => lowerBound / maxEnergy));
  const up = linearAxis(Math.min(...lines.map((line) => line[0]![1])), 1);
  const panel = new Panel({ left: 64, top: 70, width: 660, height: 300 }, generationAxis(generations), up);
  return svg(
    970,
    425,
    'Best fitness on the same number of evaluations',
    `Mean of ${fleets.length} fleets. ${FITNESS}`,
    [
      ...panel.frame({ across: 'Generation, or as many evaluations', up: 'Fitness' }),
      panel.line(
        [
          [0, ours],
          [generations, ours],
        ],
        STROKES.hga,
      ),
      ...lines.map((line, place) => panel.line(line, STROKES[PEERS[place]!])),
      ...legend(750, 80, Object.values(STROKES)),
    ],
  );
}

/** A dot for every run and a bar at their mean, in a slot of the panel. */
function strip(panel: Panel, slot: number, outcomes: Outcome[]): string[] {
  const percents = outcomes.map((outcome) => 100 * excessOf(outcome));
  const { colour } = STROKES[outcomes[0]!.method];
  return [
    ...percents.map((percent, run) => panel.dot(slot + 0.6 * ((run + 0.5) / percents.length - 0.5), percent, colour)),
    panel.line(
      [
        [slot - 0.4, mean(percents)],
        [slot + 0.4, mean(percents)],
      ],
      { colour: '#000' },
    ),
  ];
}

function strips(box: Box, outcomes: Outcome[], up: Axis, labels: Labels): string[] {
  const panel = new Panel(box, namedAxis(METHODS), up);
  const runsOf = (wanted: Method) => outcomes.filter(({ method }) => method === wanted);
  return [...panel.frame(labels), ...METHODS.flatMap((method, slot) => strip(panel, slot, runsOf(method)))];
}

const excessAxis = (outcomes: Outcome[]) =>
  linearAxis(0, 100 * outcomes.reduce((most, outcome) => Math.max(most, excessOf(outcome)), 0.01), '%');

function distributions({ outcomes, runs }: Study): string {
  const up = excessAxis(outcomes.filter(({ series }) => series !== 'repeats'));
  const marks = DISTRIBUTIONS.flatMap((title, place) => {
    const box = { left: 64 + 232 * (place % 4), top: 90 + 220 * (place >> 2), width: 180, height: 160 };
    const own = outcomes.filter(({ series }) => series === title);
    return strips(box, own, up, { title, up: place % 4 === 0 ? EXCESS : undefined });
  });
  return svg(
    970,
    505,
    'Final energy by distribution',
    `A dot for each of ${runs} fleets, and a bar at their mean. Lower is better.`,
    marks,
  );
}

function spread({ outcomes }: Study): string {
  const repeats = outcomes.filter(({ series }) => series === 'repeats');
  const subtitle = `One fleet with uniform starts. A dot for each of ${repeats.length / METHODS.length} seeds, and a bar at their mean. Lower is better.`;
  const box = { left: 64, top: 70, width: 876, height: 240 };
  return svg(
    970,
    345,
    'Spread over repeated runs',
    subtitle,
    strips(box, repeats, excessAxis(repeats), { up: EXCESS }),
  );
}

export const PLOTS = { convergence, comparison, distributions, spread };
