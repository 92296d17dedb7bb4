import {Chart} from './chart.js';
import {element} from './dom.js';
import {grouped, magnitude, moment, rate} from './format.js';

function rounded(value) {
  if (value < 1e6) return grouped(Math.round(value));
  return Number(value.toPrecision(4)).toExponential().replace('+', '');
}

/** Four digits of x; or, where those would not tell the points apart, its distance from the first. */
function place(point, first) {
  return point.x > 0 && point.x < first.value / 50 ? `+${rounded(point.x)}` : rounded(point.value);
}

function signed(text) {
  return text.replace('-', '−');
}

const throughput = new Chart(document.getElementById('throughput'), {
  level: 0,
  tick: magnitude,
  end: (point) => moment(new Date(point.x * 1000), true),
  reading: (point) => `${rate(point.y)} at ${moment(new Date(point.x * 1000), true)}`,
});

export function plotThroughput(samples) {
  throughput.show(samples.map((sample) => ({x: sample.time, y: sample.integers_per_second})), 'Measuring…');
}

// On the logarithmic scale a height is the number of digits of a count, so that a count of 1 shows too.
const SCALES = {
  PLAIN: {height: (y) => y, tick: (value) => signed(String(value))},
  MAGNITUDE: {height: (y) => y, tick: magnitude},
  LOGARITHMIC: {
    height: (y) => 1 + Math.log10(y),
    tick: (value) => (value >= 1 && Number.isInteger(value) ? magnitude(10 ** (value - 1)) : ''),
  },
};

function withItalics(text) {
  return text.split('_').map((part, index) => (index % 2 ? element('i', '', part) : part));
}

function readingOf(point) {
  const spell = (_, isRounded, digits) => (isRounded ? rounded(Number(digits)) : grouped(digits));
  return signed(point.reading.replace(/\{(~?)(\d+)\}/g, spell));
}

/** Each plot's card and chart, by its name. They are kept, since a chart follows the pointer. */
const cards = new Map();

function cardOf(plot) {
  if (!cards.has(plot.name)) {
    const area = element('div', 'chart');
    area.id = plot.name;
    const node = element('section', 'card',
      element('h2', '', ...withItalics(plot.title), ' ', element('span', 'note plotted')),
      element('p', 'note', ...withItalics(plot.note)), area);
    const style = {level: plot.level, hasBars: plot.bars, tick: SCALES[plot.scale].tick, reading: readingOf};
    style.end = plot.bars ? (point) => String(point.value) : place;
    cards.set(plot.name, {node, chart: new Chart(area, style)});
  }
  return cards.get(plot.name);
}

/** The plots of one job, as proto/page.proto describes them. */
export function showPlots(plots) {
  const parent = document.getElementById('plots');
  const nodes = plots.map((plot) => cardOf(plot).node);
  parent.hidden = plots.length === 0;
  if (nodes[0] !== parent.firstChild) parent.replaceChildren(...nodes);
  for (const plot of plots) {
    // Distances are taken exactly: a short range high up has no two ends that a Number tells apart.
    const points = plot.points.map((point) => ({
      ...point,
      x: Number(BigInt(point.x) - BigInt(plot.points[0].x)),
      y: SCALES[plot.scale].height(point.y),
      value: Number(point.x),
    }));
    cardOf(plot).chart.show(points, plot.excuse || 'Too few tasks are settled to draw this.');
  }
}
