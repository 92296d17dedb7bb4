import {element, prose, update} from './dom.js';
import {counted, moment, percent} from './format.js';
import {hasEnded, jobBrief, jobCard, stateOf} from './jobs.js';
import {plotThroughput, showPlots} from './plots.js';

const REFRESH_MS = 2000;
const PATIENCE_MS = 8000;
const EVENTS_SHOWN = 6;
const SUSPENDED_SHOWN = 5;
const STANDING_TONES = {trusted: 'good', proven: 'good', suspended: 'bad', banned: 'bad'};

const byId = (id) => document.getElementById(id);

async function fetchJson(path) {
  const reply = await fetch(path, {signal: AbortSignal.timeout(PATIENCE_MS)});
  if (!reply.ok) throw new Error(`${path}: status ${reply.status}`);
  return reply.json();
}

function alarm(tone, heading, ...details) {
  return element('p', `alarm ${tone}`, element('strong', '', `${heading} `), element('span', '', ...details));
}

function showHerd(status) {
  byId('herd').textContent = `${counted(status.workers, 'worker')} · ${counted(status.threads, 'thread')}`;
  const alarms = [];
  if (status.storage_error) alarms.push(alarm('bad', 'Nothing can be stored.', status.storage_error));
  if (status.suspended.length > 0) {
    const more = status.suspended.length - SUSPENDED_SHOWN;
    const names = status.suspended.slice(0, SUSPENDED_SHOWN).join(', ');
    const others = more > 0 ? ` and ${more} more` : '';
    alarms.push(alarm('warning', 'Suspended for a wrong result:', names, others));
  }
  update(byId('alarms'), alarms);
}

function showJobs(overview, plotted) {
  const {jobs} = overview.status;
  const unfinished = jobs.filter((job) => !hasEnded(job));
  const ended = jobs.filter(hasEnded);
  const idle = element('p', 'card soft', ...prose('No job is running. `primeherd submit` queues one.'));
  update(byId('jobs'), unfinished.length ? unfinished.map((job) => jobCard(job, job === plotted)) : [idle]);
  update(byId('ended-jobs'), ended.map((job) => jobBrief(job, job === plotted)));
  byId('ended').hidden = ended.length === 0;
  const more = overview.unfinished_jobs - unfinished.length;
  byId('more-jobs').hidden = more <= 0;
  byId('more-jobs').textContent = `And ${counted(more, 'more unfinished job')}.`;
  const [first] = unfinished;
  document.title = first ? `${percent(first.fraction)} ${stateOf(first)} · primeherd` : 'primeherd';
}

function leader(volunteer, index, [best]) {
  const fill = element('b', 'verified');
  fill.style.width = `${100 * volunteer.share / (best.share || 1)}%`;
  const presence = volunteer.workers > 0 ? counted(volunteer.workers, 'worker') : 'away';
  return element('li', '',
    element('span', 'note', String(index + 1)),
    element('bdi', 'name', volunteer.name),
    element('span', 'share', percent(volunteer.share)),
    element('div', 'meter', fill),
    element('p', 'note', element('span', STANDING_TONES[volunteer.standing], volunteer.standing),
      ` · ${presence} · ${counted(volunteer.tasks, 'task')}`));
}

function showLeaders({leaders, volunteers}) {
  const scope = volunteers > leaders.length ? `The first ${leaders.length} of ${volunteers}, by` : 'By';
  const invitation = 'None yet. `primeherd invite NAME` prints a token.';
  byId('volunteer-count').replaceChildren(...prose(volunteers ? `${scope} share of the work.` : invitation));
  update(byId('leaders'), leaders.map(leader));
}

function showEvents(job) {
  const events = job ? job.events.slice(-EVENTS_SHOWN).reverse() : [];
  byId('news').hidden = events.length === 0;
  update(byId('events'), events.map(
    (event) => element('li', '', element('time', '', moment(new Date(event.time))), event.text)));
}

function showLink(isLive) {
  document.body.classList.toggle('stale', !isLive);
  byId('link').className = `badge ${isLive ? 'good' : 'bad'}`;
  update(byId('link'), [new Text(isLive ? 'live' : 'no contact')]);
  if (isLive) return;
  document.title = 'No contact · primeherd';
  update(byId('alarms'), [alarm('bad', 'The coordinator does not answer.', 'This page keeps trying.')]);
}

function show(overview, plotted, plots) {
  showHerd(overview.status);
  showJobs(overview, plotted);
  showLeaders(overview);
  showEvents(plotted);
  showPlots(plots);
  for (const label of document.querySelectorAll('.plotted')) {
    label.textContent = plotted ? `job ${plotted.id}` : '';
  }
  plotThroughput(overview.throughput);
}

/** The arguments of `show`; null if the coordinator does not answer. */
async function fetchSight() {
  try {
    const overview = await fetchJson('api/overview');
    const {jobs} = overview.status;
    const plotted = jobs.find((job) => `#${job.id}` === location.hash) || jobs[0];
    const {plots} = plotted ? await fetchJson(`api/curves/${plotted.id}`) : {plots: []};
    return [overview, plotted, plots];
  } catch (error) {
    console.warn(error);
    return null;
  }
}

let latestRound = 0;

/** Goes on by itself while the page is visible. A later call takes over from an earlier one. */
async function refresh() {
  const round = ++latestRound;
  const sight = await fetchSight();
  if (round !== latestRound) return;
  setTimeout(() => round === latestRound && !document.hidden && refresh(), REFRESH_MS);
  if (sight) show(...sight);
  showLink(sight !== null);
}

window.addEventListener('hashchange', async () => {
  await refresh();
  byId('plots').scrollIntoView({block: 'nearest', behavior: 'smooth'});
});
document.addEventListener('visibilitychange', refresh);
refresh();
