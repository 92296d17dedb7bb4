import {Chart} from './chart.js';
import {counted, grouped, magnitude, moment, rate} from './format.js';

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

const deviation = new Chart(document.getElementById('deviation'), {
  tick: (value) => signed(String(value)),
  end: place,
  reading: (point) => `${signed(point.y.toFixed(4))} at ${grouped(point.digits)}`,
});

const race = new Chart(document.getElementById('race'), {
  level: 0,
  tick: magnitude,
  end: place,
  reading: (point) => {
    const lead = point.y === 0 ? 'Level' : `${point.y > 0 ? 'β' : 'α'} by ${grouped(Math.abs(point.y))}`;
    return `${lead} at ${grouped(point.digits)}`;
  },
});

const tuplets = new Chart(document.getElementById('tuplets'), {
  level: 0,
  tick: magnitude,
  end: place,
  guide: (point) => point.sample.predicted,
  reading: (point) => `${grouped(point.sample.tuplets)} at ${rounded(point.value)}`,
});

const excess = new Chart(document.getElementById('excess'), {
  level: 0,
  tick: (value) => signed(String(value)),
  end: place,
  reading: ({sample: {tuplets: found, predicted}}) =>
    `${grouped(found)} found, ${grouped(Math.round(predicted))} predicted`,
});

// A bar's height is the number of digits of its count, so that a single gap shows too.
const histogram = new Chart(document.getElementById('histogram'), {
  level: 0,
  hasBars: true,
  tick: (value) => (value >= 1 && Number.isInteger(value) ? magnitude(10 ** (value - 1)) : ''),
  end: (point) => String(point.x),
  reading: (point) => `${counted(point.count, 'gap')} of ${point.x}`,
});

const largestGap = new Chart(document.getElementById('largest-gap'), {
  level: 0,
  tick: String,
  end: place,
  reading: (point) => `${point.y} up to ${grouped(point.digits)}`,
});

export function plotThroughput(samples) {
  throughput.show(samples.map((sample) => ({x: sample.time, y: sample.integers_per_second})), 'Measuring…');
}

export function plotCurves({points: samples, gaps}) {
  // Distances are taken exactly: a short range high up has no two ends that a Number tells apart.
  const series = (name) => samples.filter((sample) => sample[name] !== undefined).map((sample, _, all) => ({
    x: Number(BigInt(sample.x) - BigInt(all[0].x)),
    y: Number(sample[name]),
    value: Number(sample.x),
    digits: sample.x,
    sample,
  }));
  const tooEarly = 'Too few tasks are settled to draw this.';
  const lacksPi = samples.length > 1 && samples.every((sample) => sample.deviation === undefined);
  deviation.show(series('deviation'), lacksPi ? 'π is not known at the start of this range.' : tooEarly);
  race.show(series('race'), tooEarly);

  const found = series('tuplets');
  const inDeviations = (point) => (point.y - point.sample.predicted) / Math.sqrt(point.sample.predicted);
  const scaled = (point) => ({...point, y: point.sample.predicted > 0 ? inDeviations(point) : 0});
  tuplets.show(found, tooEarly);
  excess.show(found.map(scaled), tooEarly);
  histogram.show(gaps.map(({size, count}) => ({x: size, y: 1 + Math.log10(count), count})), tooEarly);
  largestGap.show(series('largest_gap'), tooEarly);
}
