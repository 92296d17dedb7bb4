import {element, shape} from './dom.js';

const MARGIN = {left: 46, right: 8, top: 26, bottom: 20};

/** Round values, a few steps apart, that enclose `low` and `high`. */
function roundTicks(low, high) {
  const rough = (high - low || Math.abs(high) || 3) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({length: count}, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/** A line chart that fills its container, and reads out the point under the pointer, or else the last. */
export class Chart {
  /**
   * `style.tick` words a value of y and `style.end` a point's x, for the axes; `style.reading` words a whole
   * point. `style.level`, if any, is a value of y that is always in view, and that the area is filled to.
   * With `style.hasBars`, each point is a bar up from that level.
   */
  constructor(container, style) {
    this.container = container;
    this.style = style;
    this.points = [];
    this.excuse = '';
    this.pointerX = null;
    const point = (x) => {
      this.pointerX = x;
      this.draw();
    };
    container.addEventListener('pointermove', (event) => {
      point(event.clientX - container.getBoundingClientRect().left);
    });
    container.addEventListener('pointerleave', () => point(null));
    window.addEventListener('resize', () => this.draw());
  }

  /**
   * Points have `x` and `y`, and ascend in `x`. They may have a `guide`, which is their height on a second,
   * dashed line. With fewer than two, the excuse is shown.
   */
  show(points, excuse) {
    this.points = points;
    this.excuse = excuse;
    this.draw();
  }

  draw() {
    const {clientWidth: width, clientHeight: height} = this.container;
    const content = this.points.length < 2 ? element('p', 'note', this.excuse) : this.plot(width, height);
    this.container.replaceChildren(content);
  }

  plot(width, height) {
    const {points, style} = this;
    const [first, last] = [points[0], points[points.length - 1]];
    const values = points.map((point) => point.y).concat(style.level === undefined ? [] : [style.level]);
    const hasGuide = first.guide !== undefined;
    if (hasGuide) values.push(...points.map((point) => point.guide));
    const ticks = roundTicks(Math.min(...values), Math.max(...values));
    const [low, high] = [ticks[0], ticks[ticks.length - 1]];
    const [left, right, bottom] = [MARGIN.left, width - MARGIN.right, height - MARGIN.bottom];
    const xOf = (point) => left + (point.x - first.x) / (last.x - first.x || 1) * (right - left);
    const yOf = (value) => bottom - (value - low) / (high - low) * (bottom - MARGIN.top);
    const across = (value, kind) => shape('path', {class: kind, d: `M${left},${yOf(value)}H${right}`});
    const label = (x, y, anchor, text) => shape('text', {x, y, 'text-anchor': anchor}, text);

    const distance = (point) => Math.abs(xOf(point) - this.pointerX);
    const nearer = (best, point) => (distance(point) < distance(best) ? point : best);
    const chosen = this.pointerX === null ? last : points.reduce(nearer);
    const corner = (point, y) => `${xOf(point).toFixed(1)},${yOf(y).toFixed(1)}`;
    const line = (heightOf) => `M${points.map((point) => corner(point, heightOf(point))).join('L')}`;
    const bars = () => points.map((point) => `M${corner(point, point.y)}V${yOf(style.level)}`).join('');
    const curve = style.hasBars ? bars() : line((point) => point.y);

    const svg = shape('svg', {width, height, role: 'img', 'aria-label': style.reading(last)});
    for (const tick of ticks) {
      svg.append(across(tick, 'rule'), label(left - 7, yOf(tick) + 4, 'end', style.tick(tick)));
    }
    if (style.level !== undefined && !style.hasBars) {
      svg.append(shape('path', {class: 'area', d: `${curve}V${yOf(style.level)}H${left}Z`}));
      if (style.level > low && style.level < high) svg.append(across(style.level, 'level'));
    }
    svg.append(shape('path', {class: 'curve', d: curve}));
    if (hasGuide) svg.append(shape('path', {class: 'guide', d: line((point) => point.guide)}));
    svg.append(
      shape('circle', {cx: xOf(chosen), cy: yOf(chosen.y), r: 4.5}),
      shape('text', {x: right, y: 13, 'text-anchor': 'end', class: 'reading'}, style.reading(chosen)),
      label(left, height - 3, 'start', style.end(first, first)),
      label(right, height - 3, 'end', style.end(last, first)));
    return svg;
  }
}
