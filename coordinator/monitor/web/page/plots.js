import {Chart} from './chart.js';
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

export function plotThroughput(samples) {
  throughput.show(samples.map((sample) => ({x: sample.time, y: sample.integers_per_second})), 'Measuring…');
}

export function plotCurves(samples) {
  // Distances are taken exactly: a short range high up has no two ends that a Number tells apart.
  const series = (name) => samples.filter((sample) => sample[name] !== undefined).map((sample, _, all) => ({
    x: Number(BigInt(sample.x) - BigInt(all[0].x)),
    y: sample[name],
    value: Number(sample.x),
    digits: sample.x,
  }));
  const tooEarly = 'Too few tasks are settled to draw this.';
  const lacksPi = samples.length > 1 && samples.every((sample) => sample.deviation === undefined);
  deviation.show(series('deviation'), lacksPi ? 'π is not known at the start of this range.' : tooEarly);
  race.show(series('race'), tooEarly);
}
