import {element, prose} from './dom.js';
import {counted, duration, exact, grouped, moment, percent, rate} from './format.js';

const PARTS = {w: 'waiting', l: 'leased', r: 'reported', v: 'verified'};

export function hasEnded(job) {
  return job.state !== 'running' && job.state !== 'paused';
}

/** Checks end by themselves; any other stall waits for a person. */
function isBeingChecked(job) {
  return job.stall === 'auditing' || job.stall === 'repeating';
}

function toneOf(job) {
  if (job.stall === 'failed' || job.stall === 'cannot-store') return 'bad';
  if (isBeingChecked(job)) return 'busy';
  if (job.stall) return 'warning';
  return job.state === 'cancelled' ? 'soft' : 'good';
}

export function stateOf(job) {
  if (job.state !== 'running' || !job.stall) return job.state;
  if (job.stall === 'slow-repeats' || job.stall === 'unsuited-workers') return 'held back';
  return isBeingChecked(job) ? 'checking' : 'stalled';
}

function title(job, isPlotted) {
  const link = element('a', 'note', 'Plot');
  link.href = `#${job.id}`;
  return element('div', 'title',
    element('span', 'soft', job.name ? `Job ${job.id} (${job.name})` : `Job ${job.id}`),
    element('h2', '', job.question),
    element('span', `badge ${toneOf(job)}`, stateOf(job)),
    isPlotted ? null : link);
}

function verifiedWords({checked}) {
  const restsOnTrust = checked.trusted_share > 0 && checked.audited_share < checked.verified_share;
  return restsOnTrust ? 'verified or trusted' : 'verified';
}

function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function doneWord(job) {
  return job.lanes.length > 0 ? 'computed' : 'sieved';
}

function figures(job) {
  const figure = (name, value) => element('div', '', element('dt', 'note', name), element('dd', '', value));
  const isMoving = job.seconds_left !== undefined;
  const isDatable = isMoving && job.seconds_left >= 60 && job.seconds_left < 730 * 86400;
  const ending = isDatable ? ` · ends ${moment(new Date(Date.now() + job.seconds_left * 1000))}` : '';
  const speed = isMoving ? rate(job.integers_per_second) : '–';
  return element('dl', 'figures',
    figure(sentence(doneWord(job)), percent(job.fraction)),
    figure(`Time left${ending}`, isMoving ? duration(job.seconds_left) : '–'),
    job.first ? figure(`Speed · ${counted(job.workers, 'worker')}`, speed)
      : figure('Workers', `${job.workers}`),
    figure(sentence(verifiedWords(job)), percent(job.checked.verified_share)));
}

function stall(job) {
  if (!job.stall) return null;
  return element('p', `alarm ${toneOf(job)}`,
    element('strong', '', `${sentence(job.why)}. `), element('span', '', ...prose(sentence(job.advice))));
}

function map(job) {
  const node = element('div', 'map', ...[...job.map].map((letter) => element('b', PARTS[letter])));
  node.setAttribute('role', 'img');
  node.setAttribute('aria-label', `Map of the work: ${percent(job.fraction)} ${doneWord(job)}`);
  return node;
}

function lane(part) {
  const fill = element('b', 'verified');
  fill.style.width = `${100 * part.fraction}%`;
  return element('li', '', element('span', '', part.title), element('div', 'meter', fill),
    element('span', 'note', `${percent(part.fraction)} · ${percent(part.share)} of the work`));
}

/** A combinatorial count, term by term. */
function lanes(job) {
  return job.lanes.length > 1 ? element('ul', 'lanes', ...job.lanes.map(lane)) : null;
}

function claimNote(job) {
  return job.rests_on_claim ? ' · π rests on a claimed checkpoint' : '';
}

/** How far π is known. It is no answer, so it is labelled and never bold. */
function settled(job) {
  if (job.settled_pi === undefined) return null;
  return element('p', 'reached',
    `Known so far: π(${exact(job.settled_x)}) = ${grouped(job.settled_pi)}${claimNote(job)}`);
}

/** What stands in the answer's place under a job that has ended. */
function outcome(job) {
  if (job.state !== 'done') return element('p', 'result soft', 'No answer');
  if (job.answer !== undefined) {
    const text = /^-?\d+$/.test(job.answer) ? grouped(job.answer) : job.answer;
    return element('p', 'result', element('strong', '', text));
  }
  return element('p', 'result', ...prose(`\`primeherd wait ${job.id}\` prints the result`));
}

function legend() {
  return element('p', 'legend note',
    ...Object.values(PARTS).map((part) => element('span', '', element('b', part), part)));
}

function accounts(job) {
  const facts = [`${counted(job.tasks_done, 'task')} done`, counted(job.retries, 'retry', 'retries')];
  if (job.run_seconds >= 1) facts.unshift(`has run for ${duration(job.run_seconds)}`);
  if (job.lanes.length === 0) facts.push(`${percent(job.checked.audited_share)} audited`);
  return element('p', 'note', facts.join(' · '));
}

export function jobCard(job, isPlotted) {
  const ends = job.first ? [job.first, job.last].map((end) => element('span', '', exact(end))) : [];
  return element('section', 'card job',
    title(job, isPlotted), figures(job), stall(job),
    job.notice ? element('p', 'alarm warning', `${job.notice}.`) : null,
    element('div', '', map(job), element('p', 'ends note', ...ends), legend()),
    lanes(job),
    element('div', 'under', settled(job), accounts(job)));
}

export function jobBrief(job, isPlotted) {
  const summary = `${percent(job.fraction)} ${doneWord(job)} · ${percent(job.checked.verified_share)} ` +
    verifiedWords(job) + (job.state === 'done' ? claimNote(job) : '');
  return element('div', 'brief',
    title(job, isPlotted), element('div', 'under', outcome(job), element('p', 'note', summary)),
    stall(job), map(job));
}
