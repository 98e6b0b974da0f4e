import type { RtkStatus } from '../../rtk/types.js';
import { SIGNS } from '../data/drone-state.js';
import type { Status } from '../data/feed.js';
import { count, linkList, windWords } from '../data/words.js';

function Links({ links }: Pick<Status, 'links'>) {
  const down = links.filter(({ open }) => !open).length;
  const isWell = links.length > 0 && down === 0;
  const trouble = down > 0 ? `${count(down, 'link')} down` : 'No radio link';
  return (
    <p class={`links${isWell ? '' : ' down'}`} title={linkList(links)}>
      {isWell ? `${SIGNS.good} ${count(links.length, 'link')} open` : `${SIGNS.alert} ${trouble}`}
    </p>
  );
}

function Rtk({ source, state, problem, links }: RtkStatus) {
  const overloaded = links.filter((link) => link.overloaded).map(({ name }) => name);
  const tone = state === 'stopped' ? 'alert' : state === 'waiting' || overloaded.length > 0 ? 'warning' : 'good';
  const words = state === 'flowing' && overloaded.length > 0 ? `overloads ${count(overloaded.length, 'link')}` : state;
  return (
    <p class={`rtk ${tone}`} title={[source, problem, overloaded.join(', ')].filter(Boolean).join(': ')}>
      {SIGNS[tone]} RTK {words}
    </p>
  );
}

/** The radios, the wind and the RTK relay. */
export function Conditions({ status: { links, wind, rtk } }: { status: Status }) {
  return (
    <div class="conditions">
      <Links links={links} />
      <p class="wind">Wind {wind ? windWords(wind) : 'taken as calm'}</p>
      {rtk && <Rtk {...rtk} />}
    </div>
  );
}
