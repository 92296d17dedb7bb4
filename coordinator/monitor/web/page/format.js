// Integers that can pass 2^53 arrive as strings, and are shown without passing through a Number.

export function grouped(integer) {
  return BigInt(integer).toLocaleString('en-US');
}

/** "1.5e12" where that is exact and short, and otherwise every digit. */
export function exact(integer) {
  const digits = String(integer);
  const lead = digits.replace(/0+$/, '');
  if (digits.length - lead.length < 5 || !lead) return grouped(digits);
  return `${lead[0]}${lead.length > 1 ? '.' : ''}${lead.slice(1)}e${digits.length - 1}`;
}

/** Three digits and an SI prefix: "12.3 G". */
export function magnitude(value) {
  const prefixes = ['', 'k', 'M', 'G', 'T', 'P', 'E', 'Z', 'Y'];
  let size = Math.abs(value);
  let index = 0;
  for (; size >= 999.5 && index + 1 < prefixes.length; index++) size /= 1000;
  return `${value < 0 ? '−' : ''}${Number(size.toPrecision(3))} ${prefixes[index]}`.trim();
}

export function rate(value) {
  return `${magnitude(value)}/s`;
}

/** It reads 0% or 100% only if it is exactly that. */
export function percent(share) {
  if (share <= 0) return '0%';
  if (share >= 1) return '100%';
  return share < 0.001 ? '<0.1%' : `${Math.min(share * 100, 99.9).toFixed(1)}%`;
}

export function duration(seconds) {
  const whole = Math.round(seconds);
  const part = (unit, wrap = Infinity) => Math.floor(whole / unit) % wrap;
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${part(60)} min ${part(1, 60)} s`;
  if (whole < 86400) return `${part(3600)} h ${part(60, 60)} min`;
  if (whole < 730 * 86400) return `${part(86400)} d ${part(3600, 24)} h`;
  return `${grouped(part(365 * 86400))} years`;
}

/** The time of day, and the date unless that is today. */
export function moment(date, withSeconds = false) {
  const today = new Date();
  if (Math.abs(date - today) > 180 * 86400e3) return date.toLocaleDateString([], {dateStyle: 'medium'});
  const day = date.toDateString() === today.toDateString() ? {} : {month: 'short', day: 'numeric'};
  const second = withSeconds ? '2-digit' : undefined;
  return date.toLocaleString([], {...day, hour: '2-digit', minute: '2-digit', second, hourCycle: 'h23'});
}

export function counted(count, noun, plural = `${noun}s`) {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}
