// A campaign's features (left axis) and findings (right axis) over the time spent fuzzing.

const PLOT = {height: 180, left: 52, rightMargin: 40, top: 8, bottom: 152, rows: 4, tickSpacing: 90};

// Samples carry the time of day, and a resumed campaign has pauses between them. A gap in which no program ran
// is a pause. If the rest still exceed the time that the runs took, the longest are cut until they fit.
function timesSpentFuzzing(series, seconds) {
  const gaps = series.slice(1).map(([time, programs], index) => programs > series[index][1] ? time - series[index][0] : 0);
  let left = seconds, longest = Infinity;
  for (const [index, gap] of [...gaps].sort((a, b) => a - b).entries()) {
    const share = left / (gaps.length - index);
    if (gap > share) {
      longest = share;
      break;
    }
    left -= gap;
  }
  let elapsed = 0;
  return [0, ...gaps.map(gap => elapsed += Math.min(gap, longest))];
}

// The smallest round step that covers `largest` in PLOT.rows whole steps.
function roundStep(largest) {
  const least = Math.max(largest / PLOT.rows, 1), power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 2.5, 5, 10].map(factor => factor * power).find(step => step >= least && Number.isInteger(step));
}

function timeAxis(span, x) {
  const ticks = Math.min(Math.max((x(span) - x(0)) / PLOT.tickSpacing, 2), 7);
  const steps = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 43200, 86400];
  const step = steps.find(step => span / step <= ticks) ?? Math.ceil(span / ticks / 86400) * 86400;
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"], [1, "s"]].find(([size]) => step >= size);
  return Array.from({length: Math.floor(span / step) + 1}, (_, index) =>
    el("svg:text", {x: x(index * step), y: PLOT.bottom + 18, "text-anchor": "middle"}, `${index * step / size} ${unit}`));
}

const rowHeight = row => PLOT.bottom - row * (PLOT.bottom - PLOT.top) / PLOT.rows;
const plotRows = () => Array.from({length: PLOT.rows + 1}, (_, row) => row);

function curve(samples, field, x, right) {
  const isLeft = field === "features", step = roundStep(Math.max(...samples.map(sample => sample[field])));
  const points = samples.map(sample => [x(sample.elapsed).toFixed(1), rowHeight(sample[field] / step).toFixed(1)]);
  const path = points.map(([px, py], index) => !index ? `M${px} ${py}` : isLeft ? `L${px} ${py}` : `H${px}V${py}`).join("");
  const label = row => el("svg:text",
    {x: isLeft ? PLOT.left - 8 : right + 8, y: rowHeight(row) + 4, "text-anchor": isLeft ? "end" : "start"}, formatCount(row * step));
  return el(`svg:g.${field}.${isLeft ? "info" : "bad"}`,
    isLeft && el("svg:path.area", {d: `${path}V${PLOT.bottom}H${PLOT.left}Z`}),
    el("svg:path.curve", {d: path}), el("svg:g.axis", plotRows().map(label)));
}

function plot({series, seconds}, width) {
  const times = timesSpentFuzzing(series, seconds), right = width - PLOT.rightMargin;
  const samples = series.map(([, programs, features, findings], index) => ({elapsed: times[index], programs, features, findings}));
  const span = Math.max(samples.at(-1).elapsed, 1), x = elapsed => PLOT.left + elapsed / span * (right - PLOT.left);
  const cursor = el("svg:line.cursor", {y1: PLOT.top, y2: PLOT.bottom}), reading = el("div.row.legend");
  const show = sample => {
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, x(sample.elapsed));
    reading.replaceChildren(badge(plural(sample.features, "feature"), "info"), badge(plural(sample.findings, "finding"), "bad"),
      `after ${formatDuration(sample.elapsed)} of fuzzing and ${plural(sample.programs, "program")}`);
  };
  const mousemove = event => {
    const box = event.currentTarget.getBoundingClientRect(), at = (event.clientX - box.left) / box.width * width;
    show(samples.findLast(sample => x(sample.elapsed) <= at) ?? samples[0]);
  };
  show(samples.at(-1));
  return [el("svg:svg.plot",
    {viewBox: `0 0 ${width} ${PLOT.height}`, role: "img", "aria-label": "Features and findings over the time spent fuzzing", mousemove, mouseleave: () => show(samples.at(-1))},
    plotRows().map(row => el("svg:line.grid", {x1: PLOT.left, x2: right, y1: rowHeight(row), y2: rowHeight(row)})),
    timeAxis(span, x), curve(samples, "features", x, right), curve(samples, "findings", x, right), cursor), reading];
}

// Drawn at about the width that it is shown at, so that its labels keep their size.
function fittedPlot(campaign) {
  const holder = el("div");
  const draw = () => holder.replaceChildren(...plot(campaign, Math.min(Math.max(innerWidth - 60, 280), 1320)));
  addEventListener("resize", draw);
  draw();
  return holder;
}

function campaignsSection(campaigns) {
  return el("div", campaigns.map(campaign => el("div.card",
    el("div.row", badge(`fuzz ${campaign.target}`, "quiet"), el("h3.mono", campaign.path), el("span.soft", campaign.compiler)),
    el("div.padded", campaign.series.length > 1 ? fittedPlot(campaign) : el("p.soft", "Too short a run for a plot.")))));
}
